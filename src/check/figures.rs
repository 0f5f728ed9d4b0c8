//! Measures with densities are compared by their figures: evidence, atoms, moments and distribution functions.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::base::{BaseType, Constant, Result, Value};
use crate::density::Mass;
use crate::infer::continuous::Joint;
use crate::infer::continuous::summary::Summary;
use crate::measure::{Densities, Estimate, Measure, Term};
use crate::symbolic::expr::Expr;

/// Where distribution functions are compared.
pub(super) const THRESHOLDS: [f64; 3] = [-0.43, 0.61, 2.3];

/// Something about one part of a point. The parts are the scalars and sums of the free variables and of the
/// result, and last the sum of those that are scalars, which shows how they depend on each other.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Figure {
    Mean,
    Variance,
    /// The probability of a value, by its [`key`].
    Mass(String),
    Constructor(usize),
    /// The probability outside the atoms at or below one of the thresholds.
    Below(usize),
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mean => write!(f, "the mean"),
            Self::Variance => write!(f, "the variance"),
            Self::Mass(value) => write!(f, "the probability of {value}"),
            Self::Constructor(position) => write!(f, "the probability of constructor {position}"),
            Self::Below(threshold) => write!(f, "the distribution function at {}", THRESHOLDS[*threshold]),
        }
    }
}

pub(super) struct Figures {
    pub evidence: Mass,
    /// By the part's position.
    pub values: BTreeMap<(usize, Figure), Estimate>,
    pub parts: usize,
    /// The parts with values that have mass but are not among the atoms, since they are made of unlisted ints.
    unlisted: BTreeSet<usize>,
}

/// A real to nine digits, so that two routes to one irrational number agree. The skew keeps short decimals off the ties.
pub(super) fn real_key(x: f64) -> String {
    let near: f64 = format!("{:.8e}", x * (1.0 + 1.3e-11)).parse().unwrap_or(x);
    format!("{:?}", if near.abs() < 1e-12 { 0.0 } else { near })
}

pub(super) fn key(value: &Value) -> String {
    let scalar = |constant: &Constant| {
        if let Constant::Real(real) = constant { real_key(real.to_f64()) } else { constant.to_string() }
    };
    value.substitute(&mut |constant| Value::Scalar(scalar(constant))).to_string()
}

fn with_sum((inputs, result): (Vec<Value<Term>>, Value<Term>)) -> Value<Term> {
    let (whole, mut scalars) = (Value::pair(Value::Array(inputs.into()), result), Vec::new());
    whole.for_each_component(&mut |part| {
        scalars.extend(if let Value::Scalar(own) = part { Some(own.expr()) } else { None })
    });
    let sum = if scalars.len() > 1 {
        Value::Scalar(Term::new(BaseType::Real, Expr::sum(scalars)))
    } else {
        Value::Unit
    };
    Value::pair(whole, sum)
}

impl Figures {
    pub fn of(densities: &Densities, joint: Joint) -> Result<Self> {
        let summary = Summary::new(densities, densities.pure(joint, |point| Ok(with_sum(point)))?)?;
        let (mut values, mut unlisted) = (BTreeMap::new(), BTreeSet::new());
        for part in 0..summary.components() {
            let pieces = summary.component_pieces(part)?;
            unlisted.extend(
                pieces.iter().any(|piece| !piece.is_closed() && !piece.is_continuous()).then_some(part),
            );
            let mut put = |figure, estimate| values.insert((part, figure), estimate);
            let base = pieces.first().and_then(|piece| piece.base_type());
            if base.is_some_and(|base| base != BaseType::Bool) {
                let [mean, variance] = summary.moments(&pieces)?;
                put(Figure::Mean, mean);
                put(Figure::Variance, variance);
            }
            if base.is_none() {
                summary
                    .constructors(&pieces)
                    .into_iter()
                    .for_each(|(case, own)| _ = put(Figure::Constructor(case.index()), own));
            } else if pieces.iter().any(|piece| !piece.is_closed()) {
                let below = summary.distribution_function(&pieces, densities.integrator().budget)?;
                for (position, threshold) in THRESHOLDS.into_iter().enumerate() {
                    put(Figure::Below(position), below(threshold)?);
                }
            }
            for (value, share) in summary.atoms(&pieces) {
                let earlier = values.remove(&(part, Figure::Mass(key(&value))));
                values.insert(
                    (part, Figure::Mass(key(&value))),
                    earlier.map_or(share.clone(), |earlier| &earlier + &share),
                );
            }
        }
        Ok(Self { parts: summary.components(), evidence: summary.evidence, values, unlisted })
    }

    /// The first figure on which two measures differ by more than their errors, with its value in each.
    pub fn difference(&self, other: &Self) -> Option<(String, [f64; 2])> {
        let [(a, a_error), (b, b_error)] = [self, other].map(|figures| figures.evidence.ln());
        let exact = self.evidence.exact().zip(other.evidence.exact());
        if exact.map_or((a - b).abs() > a_error + b_error, |(a, b)| a != b) {
            return Some(("the evidence".to_owned(), [a.exp(), b.exp()]));
        }
        let below = |figures: &Self, part: usize, threshold: usize| -> Estimate {
            let is_below = |(own, figure): &(usize, Figure)| match figure {
                Figure::Mass(value) => {
                    *own == part && value.parse().is_ok_and(|value: f64| value <= THRESHOLDS[threshold])
                }
                other => *own == part && *other == Figure::Below(threshold),
            };
            figures.values.iter().filter(|(key, _)| is_below(key)).map(|(_, estimate)| estimate.clone()).sum()
        };
        let is_listed = |part| !self.unlisted.contains(part) && !other.unlisted.contains(part);
        let keys = self.values.keys().chain(other.values.keys());
        keys.filter(|(part, figure)| is_listed(part) || !matches!(figure, Figure::Mass(_))).find_map(
            |key @ (part, figure)| {
                let [a, b] = [self, other].map(|figures| match figure {
                    Figure::Below(threshold) => below(figures, *part, *threshold),
                    _ => figures.values.get(key).cloned().into_iter().sum(),
                });
                let differs = a
                    .exact
                    .as_ref()
                    .zip(b.exact.as_ref())
                    .map_or((a.value - b.value).abs() > a.error + b.error, |(a, b)| a != b);
                differs
                    .then(|| (format!("{figure} of part {} of {}", part + 1, self.parts), [a.value, b.value]))
            },
        )
    }
}
