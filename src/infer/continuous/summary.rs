//! The figures of a measure with densities: its evidence, and the moments and distribution functions of its parts.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::integrals::Integrals;
use crate::base::budget::Budget;
use crate::base::{BaseType, Case, Claim, Error, ErrorKind, Rational, Result, Value};
use crate::density::{Component, Integral, Integrator, Mass};
use crate::infer::answer::Marginal;
use crate::infer::spread::Spread;
use crate::measure::{Densities, Estimate, Mixture, Term};
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Relation};

/// A region of positive mass, in which every scalar of a value is analytic.
pub(crate) struct Piece {
    pub(super) value: Value<Term>,
    pub(super) region: Rc<Component>,
    pub(super) mass: Mass,
}

impl Piece {
    /// The type of its value, if that is a scalar.
    pub fn base_type(&self) -> Option<BaseType> {
        if let Value::Scalar(scalar) = &self.value { Some(scalar.base_type()) } else { None }
    }

    pub fn is_continuous(&self) -> bool {
        find(&self.value, Expr::is_continuous).is_some()
    }

    pub fn is_closed(&self) -> bool {
        find(&self.value, |expr| !expr.is_closed()).is_none()
    }
}

pub(crate) type Pieces = Vec<Piece>;

struct Part {
    value: Value<Term>,
    /// The scalars and sums that have a marginal each.
    components: Vec<Value<Term>>,
    region: Rc<Component>,
    mass: Mass,
}

pub(crate) struct Summary<'a> {
    pub(super) integrator: Integrator<'a>,
    pub(super) integrals: Integrals,
    parts: Vec<Part>,
    pub evidence: Mass,
}

pub(super) fn mapped(value: &Value<Term>, image: impl Fn(&Expr) -> Expr) -> Value<Term> {
    value.substitute(&mut |scalar| Value::Scalar(scalar.mapped(&image)))
}

/// The first scalar whose expression is wanted.
pub(super) fn find(value: &Value<Term>, is_wanted: impl Fn(&Expr) -> bool) -> Option<Term> {
    let mut found = None;
    value.for_each_scalar(&mut |scalar| {
        if found.is_none() && scalar.open().is_some_and(&is_wanted) {
            found = Some(scalar.clone());
        }
    });
    found
}

impl<'a> Summary<'a> {
    pub fn new(densities: &'a Densities, results: Mixture<Value<Term>>) -> Result<Self> {
        let (integrator, integrals, mut parts) = (densities.integrator(), Integrals::default(), Vec::new());
        for (value, region) in densities.settled(results)? {
            let value = mapped(&value, |expr| region.simplified(expr));
            let (mut components, mut numbers) = (Vec::new(), Vec::new());
            value.for_each_component(&mut |component| components.push(component.clone()));
            for scalar in components
                .iter()
                .filter_map(|own| if let Value::Scalar(scalar) = own { Some(scalar) } else { None })
            {
                let is_plain = |expr: &&Expr| scalar.base_type() != BaseType::Bool && !expr.is_piecewise();
                numbers.extend(scalar.open().filter(is_plain).and_then(|expr| expr.clone().checked().ok()));
            }
            integrals.prepare(&region, &numbers, &integrator)?;
            let mass = integrals.mass(&region, &integrator)?;
            parts.extend((!mass.is_zero()).then(|| Part {
                value,
                components,
                region: Rc::new(region),
                mass,
            }));
        }
        let evidence =
            Mass::sum_within(parts.iter_mut().map(|part| &mut part.mass).collect(), integrator.budget);
        Ok(Self { integrator, integrals, evidence, parts })
    }

    /// How many scalars and sums the result has, or 0 for the zero measure.
    pub fn components(&self) -> usize {
        self.parts.first().map_or(0, |part| part.components.len())
    }

    /// Those for one of the scalars and sums of the result.
    pub fn component_pieces(&self, position: usize) -> Result<Pieces> {
        self.pieces_by(|part| part.components[position].clone(), &self.integrator)
    }

    /// Those for a function of the whole result.
    pub fn pieces(
        &self,
        select: impl Fn(&Value<Term>) -> Value<Term>,
        integrator: &Integrator,
    ) -> Result<Pieces> {
        self.pieces_by(|part| select(&part.value), integrator)
    }

    fn pieces_by(&self, select: impl Fn(&Part) -> Value<Term>, integrator: &Integrator) -> Result<Pieces> {
        let whole =
            |part: &Part| Piece { value: select(part), region: part.region.clone(), mass: part.mass.clone() };
        let (mut waiting, mut pieces): (Vec<_>, _) = (self.parts.iter().map(whole).collect(), Vec::new());
        while let Some(piece) = waiting.pop() {
            integrator.budget.hold(pieces.len())?;
            match find(&piece.value, |expr| expr.is_piecewise() || expr.clone().checked().is_err()) {
                Some(scalar) => {
                    let cases = piece.region.copy().cases(&scalar.expr(), integrator.budget)?;
                    waiting.extend(self.refined(&piece, &scalar.expr(), cases, integrator)?);
                }
                None => pieces.extend(self.with_atoms_apart(piece, integrator)?),
            }
        }
        Ok(pieces)
    }

    /// A real such as `float n * x` is no longer continuous where its ints take certain values.
    fn with_atoms_apart(&self, piece: Piece, integrator: &Integrator) -> Result<Pieces> {
        let is_mixed =
            |expr: &Expr| expr.is_continuous() && expr.latents().iter().any(|latent| latent.is_integer);
        let Some(expr) = find(&piece.value, is_mixed).map(|scalar| scalar.expr()) else {
            return Ok(vec![piece]);
        };
        let Some(is_flat) = piece.region.flatness(&expr).filter(|is_flat| !is_flat.is_zero()) else {
            return Ok(vec![piece]);
        };
        let cases = piece.region.copy().cases(&is_flat, integrator.budget)?;
        self.refined(
            &piece,
            &expr,
            cases.into_iter().map(|(region, _)| (region, expr.clone())).collect(),
            integrator,
        )
    }

    /// The pieces of positive mass among regions that make up one, in each of which an expression has a new form.
    pub(super) fn refined(
        &self,
        piece: &Piece,
        expr: &Expr,
        cases: Vec<(Component, Expr)>,
        integrator: &Integrator,
    ) -> Result<Pieces> {
        let (is_whole, mut pieces) = (cases.len() == 1, Vec::new());
        for (region, form) in cases {
            let mass =
                if is_whole { piece.mass.clone() } else { self.integrals.mass(&region, integrator)? };
            let value = mapped(&piece.value, |own| region.resolved(if own == expr { &form } else { own }));
            pieces.extend((!mass.is_zero()).then(|| Piece { value, region: Rc::new(region), mass }));
        }
        // An estimated mass can miss a mode, and then the parts tend not to add up.
        let whole = pieces.iter().map(|piece| &piece.mass).sum::<Mass>().over(&piece.mass);
        if whole.claim() > Claim::Proved && whole.enclosure().meet(Interval::ONE).is_empty() {
            return Err(Error::new(ErrorKind::Limit, "quadrature contradicts itself on an integral here")
                .help("use `--engine mh`, which approximates"));
        }
        Ok(pieces)
    }

    /// The probability of a mass.
    pub fn share(&self, mass: &Mass) -> Estimate {
        mass.over(&self.evidence).estimate().probability()
    }

    /// The mean and the variance of pieces whose values are numbers.
    pub fn moments(&self, pieces: &Pieces) -> Result<[Estimate; 2]> {
        let of_piece = |piece: &Piece| {
            self.integrals.moments(&piece.region, &piece.value.scalar().expr(), &self.integrator)
        };
        let each = pieces.iter().map(of_piece).collect::<Result<Vec<_>>>()?;
        self.integrator.budget.spend(1)?;
        let average = |figure: &dyn Fn(&[Estimate; 2]) -> Estimate| {
            let parts = pieces
                .iter()
                .zip(&each)
                .map(|(piece, own)| Integral { mass: piece.mass.clone(), means: vec![figure(own)] });
            Integral::sum(parts.collect(), self.integrator.budget)
                .means
                .pop()
                .unwrap_or_else(|| Rational::ZERO.into())
        };
        let mean = average(&|[own, _]| own.clone());
        // Nothing is lost where fractions cancel, and their distances from the mean would be as long as it is.
        let is_exact = mean.exact.is_some() && each.iter().flatten().all(|moment| moment.exact.is_some());
        let variance = if is_exact && each.iter().any(|[centre, _]| centre.exact != mean.exact) {
            &average(&|[centre, variance]| variance + &centre.squared()) - &mean.squared()
        } else {
            average(&|[centre, variance]| match each.len() == 1 || !variance.exists() {
                true => variance.clone(),
                false => variance + &(centre - &mean).squared(),
            })
        };
        let variance = if variance.exists() { variance.confined(Interval::NOT_NEGATIVE) } else { variance };
        Ok([mean, variance])
    }

    /// The probability of each constructor, for pieces whose values are of a sum.
    pub fn constructors(&self, pieces: &Pieces) -> Vec<(Case, Estimate)> {
        let mut masses: BTreeMap<Case, Mass> = BTreeMap::new();
        pieces.iter().for_each(|piece| {
            masses.entry(piece.value.case().0.clone()).or_insert_with(Mass::zero).add(&piece.mass)
        });
        masses.into_iter().map(|(case, mass)| (case, self.share(&mass))).collect()
    }

    /// The probability that a number which is no atom is at most `x`, as a function of `x`.
    pub fn distribution_function<'s>(
        &'s self,
        pieces: &Pieces,
        budget: &'s Budget,
    ) -> Result<impl Fn(f64) -> Result<Estimate> + use<'s>> {
        enum Form {
            Gaussian([Estimate; 2]),
            General(Box<Component>, Expr, Box<Mass>),
        }
        let integrator = self.integrator.with_budget(budget).hurried();
        let mut forms = Vec::new();
        for Piece { value, region, mass } in pieces.iter().filter(|piece| !piece.is_closed()) {
            let expr = value.scalar().expr();
            let form = if Integrator::is_gaussian(region, &expr) {
                Form::Gaussian(self.integrals.moments(region, &expr, &integrator)?)
            } else {
                let (region, expr) = integrator.marginal(region, &expr)?;
                let whole = integrator.mass(&region)?;
                Form::General(region.into(), expr, whole.into())
            };
            forms.push((self.share(mass), form));
        }
        Ok(move |x: f64| {
            let below = |(share, form): &(Estimate, Form)| {
                let own = match form {
                    Form::Gaussian([mean, variance]) => {
                        let z = (Interval::point(x) - mean.enclosure()) / variance.enclosure().sqrt();
                        Estimate::within(z.ln_phi().exp(), mean.claim().max(variance.claim())).probability()
                    }
                    Form::General(_, _, whole) if whole.is_zero() => Rational::ZERO.into(),
                    Form::General(region, expr, whole) => {
                        let parts = region
                            .copy()
                            .restricted(&(Expr::double(x) - expr).is(Relation::NotNegative), budget)?;
                        let masses =
                            parts.iter().map(|part| integrator.mass(part)).collect::<Result<Vec<_>>>()?;
                        masses.iter().sum::<Mass>().over(whole).estimate()
                    }
                };
                Ok(share * &own)
            };
            forms.iter().map(below).sum()
        })
    }

    pub fn spread(
        &self,
        pieces: &Pieces,
        marginal: &Marginal,
        bins: usize,
        budget: &Budget,
    ) -> Result<Spread> {
        let below = self.distribution_function(pieces, budget)?;
        let atom = |(value, share): (Value, Estimate)| (value.scalar().to_f64(), share.value);
        let atoms: Vec<_> = self.atoms(pieces).map(atom).collect();
        let deviation =
            marginal.variance.as_ref().map(|variance| variance.float.sqrt()).filter(|own| own.is_normal());
        let guess = (marginal.mean.as_ref().map_or(0.0, |mean| mean.float), deviation.unwrap_or(1.0));
        let (blur, mut claim) = self.atoms(pieces).fold((0.0, Claim::Exact), |(blur, claim), (_, share)| {
            (blur + share.error, share.claim().max(claim))
        });
        let mut level = |x| {
            let share = below(x)?;
            claim = claim.max(share.claim());
            Ok((share.value, share.error + blur))
        };
        let mut spread = Spread::of(&mut level, &atoms, guess, bins)?;
        spread.quantiles.iter_mut().for_each(|(_, quantile)| quantile.weaken(claim));
        Ok(spread)
    }
}
