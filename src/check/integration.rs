//! The figures of a measure with densities: its evidence, and the atoms, moments and distribution function of each part.

use super::figures::{Figure, Figures, Part, rounded};
use crate::base::{Absence, BaseType, Claim, Rational, Result, Value};
use crate::density::Mass;
use crate::infer::answer::Number;
use crate::infer::continuous::summary::{Pieces, Summary};
use crate::measure::{Densities, Estimate, Measure, Mixture, Term};
use crate::symbolic::expr::Expr;

/// Where distribution functions are compared, unless the caller knows better places.
const THRESHOLDS: [f64; 3] = [-0.43, 0.61, 2.3];

/// Says where to read the distribution function of a part, given its position and its moments.
pub(super) type Thresholds<'a> = &'a dyn Fn(usize, &Part) -> Vec<f64>;

fn scalars_of(value: &Value<Term>) -> Vec<Expr> {
    let mut scalars = Vec::new();
    value.for_each_component(&mut |part| {
        scalars.extend(if let Value::Scalar(scalar) = part { Some(scalar.expr()) } else { None })
    });
    scalars
}

/// The value, and then the sum of its scalars, which shows how they depend on each other.
fn with_sum(value: Value<Term>) -> Value<Term> {
    let scalars = scalars_of(&value);
    let sum = (scalars.len() > 1).then(|| Value::Scalar(Term::new(BaseType::Real, Expr::sum(scalars))));
    Value::pair(value, sum.unwrap_or(Value::Unit))
}

fn of_evidence(evidence: &Mass) -> Part {
    let (mut whole, estimate, (logarithm, error)) = (Part::default(), evidence.estimate(), evidence.ln());
    let claim = if evidence.is_zero() { Claim::Exact } else { estimate.claim() };
    let reading = match error == f64::INFINITY {
        true => Err(Absence::Unknown),
        false => Ok(Number::within(if error.is_nan() { error } else { logarithm }, Some(error), claim)),
    };
    whole.readings.insert(Figure::LogEvidence, reading);
    whole.put(Figure::Evidence, evidence.exact().map(Number::from));
    whole
}

fn add_distribution_function(
    part: &mut Part,
    (summary, densities): (&Summary, &Densities),
    pieces: &Pieces,
    thresholds: Vec<f64>,
) -> Result<()> {
    let below = summary.distribution_function(pieces, densities.integrator().budget)?;
    let atoms: Vec<_> =
        summary.atoms(pieces).map(|(value, share)| (value.scalar().to_f64(), share)).collect();
    for threshold in thresholds {
        // Rounding would decide on which side such an atom lies.
        let is_tied = atoms.iter().any(|(atom, _)| (atom - threshold).abs() <= 1e-12 * threshold.abs());
        if let Some(bound) = Rational::from_f64(threshold).filter(|_| !is_tied) {
            let of_atoms =
                atoms.iter().filter(|(atom, _)| *atom <= threshold).map(|(_, share)| share.clone());
            let total: Estimate = of_atoms.chain([below(threshold)?]).sum();
            part.readings.insert(Figure::AtMost(bound), Number::moment(total));
        }
    }
    Ok(())
}

impl Figures {
    /// The parts are the scalars and sums of a point, with these names, and last the sum of the scalars.
    pub fn of_measure(
        densities: &Densities,
        measure: Mixture<Value<Term>>,
        names: &[String],
    ) -> Result<Self> {
        let measure = densities.pure(measure, |point| Ok(with_sum(point)))?;
        let names = [names, &["the sum of all the scalars".to_owned()]].concat();
        Self::of_parts(densities, measure, &names, &|_, _| THRESHOLDS.to_vec())
    }

    /// The parts are just the scalars and sums of a point.
    pub fn of_parts(
        densities: &Densities,
        measure: Mixture<Value<Term>>,
        names: &[String],
        thresholds: Thresholds,
    ) -> Result<Self> {
        let (summary, mut parts) = (Summary::new(densities, measure)?, Vec::new());
        for position in 0..summary.components() {
            let pieces = summary.component_pieces(position)?;
            let mut part =
                Part::named(names.get(position).map_or(format!("part {}", position + 1), String::clone));
            match pieces.first().and_then(|piece| piece.base_type()) {
                None => part.readings.extend(
                    (summary.constructors(&pieces).into_iter())
                        .map(|(case, share)| (Figure::Constructor(case), Number::moment(share))),
                ),
                Some(BaseType::Bool) => {}
                Some(BaseType::Int | BaseType::Real) => {
                    let moments = summary.moments(&pieces)?.map(Number::moment);
                    part.readings.extend([Figure::Mean, Figure::Variance].into_iter().zip(moments));
                    let thresholds = thresholds(position, &part);
                    if !thresholds.is_empty() {
                        add_distribution_function(&mut part, (&summary, densities), &pieces, thresholds)?;
                    }
                }
            }
            // An int that is not fixed may take an atom's value too.
            if pieces.iter().all(|piece| piece.is_closed() || piece.is_continuous()) {
                part.unlisted = Some(Rational::ZERO.into());
                summary
                    .atoms(&pieces)
                    .for_each(|(value, share)| part.add_mass(rounded(&value), Number::moment(share)));
            }
            parts.push(part);
        }
        Ok(Self { whole: of_evidence(&summary.evidence), parts })
    }
}
