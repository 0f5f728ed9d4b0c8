//! The exact integral of a polynomial over a region bounded by planes.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::super::component::Component;
use super::super::integral::Integral;
use super::super::weight::Factor;
use crate::base::{Rational, effort};
use crate::symbolic::expr::{Expr, Kind, Latent};

/// Beyond this much arithmetic, quadrature is the quicker.
const MOST_WORK: u64 = 6_000_000;
const MOST_LATENTS: usize = 12;

/// The coefficient for each list of exponents. None is 0.
type Polynomial = BTreeMap<Vec<u32>, Rational>;

fn is_polynomial(expr: &Expr) -> bool {
    !expr.holds(|kind| match kind {
        Kind::Product(bases) => bases.iter().any(|(_, exponent)| *exponent < 0),
        other => !matches!(other, Kind::Constant(_) | Kind::Latent(_) | Kind::Sum(..)),
    })
}

fn power_of<'f>((factor, exponent): (&'f Factor, &Expr)) -> Option<(&'f Expr, u32)> {
    let count = exponent.constant()?.words().filter(|(_, denominator)| *denominator == 1)?.0;
    let Factor::Size(base) = factor else { return None };
    Some((base, u32::try_from(count).ok()?)).filter(|_| is_polynomial(base))
}

pub(super) fn applies(group: &Component, queries: &IndexSet<Expr>) -> bool {
    group.variables.len() <= MOST_LATENTS
        && group
            .variables
            .iter()
            .all(|(latent, variable)| !latent.is_integer && variable.bounds.interval().is_bounded())
        && group.constraints.iter().all(|constraint| constraint.expr.is_linear())
        && group.weight.factors.iter().all(|factor| power_of(factor).is_some())
        && queries.iter().all(is_polynomial)
}

/// `None` if it does not apply, or would take too long.
pub(super) fn integrate(group: &Component, queries: &IndexSet<Expr>) -> Option<Integral> {
    if !applies(group, queries) {
        return None;
    }
    let algebra =
        Algebra { latents: group.variables.keys().copied().collect(), effort_before: effort::so_far() };
    let mut density = algebra.of(&1.into())?;
    for factor in &group.weight.factors {
        let (base, count) = power_of(factor)?;
        density = algebra.times(&density, &algebra.power(&algebra.of(base)?, count)?)?;
    }
    let mut integrands = vec![density.clone()];
    for query in queries {
        integrands.push(algebra.times(&density, &algebra.of(query)?)?);
    }
    let bounds = group.variables.iter().flat_map(|(latent, variable)| variable.bounds.constraints(*latent));
    let planes = bounds.chain(group.constraints.iter().cloned()).map(|constraint| constraint.expr).collect();
    let totals = algebra.integrals(integrands, planes, algebra.latents.len())?;
    if totals[0].is_zero() {
        return Some(Integral::zero());
    }
    // The factors stand for their absolute values, and their product has one sign throughout the region.
    Some(Integral {
        mass: totals[0].abs().into(),
        means: totals[1..].iter().map(|total| (total / &totals[0]).into()).collect(),
    })
}

struct Algebra {
    latents: Vec<Latent>,
    effort_before: u64,
}

fn add(sum: &mut Polynomial, exponents: Vec<u32>, coefficient: &Rational) {
    let total = &sum.remove(&exponents).unwrap_or(Rational::ZERO) + coefficient;
    sum.extend((!total.is_zero()).then_some((exponents, total)));
}

impl Algebra {
    fn spend(&self, steps: usize) -> Option<()> {
        effort::add(steps as u64);
        (effort::so_far() - self.effort_before <= MOST_WORK).then_some(())
    }

    fn of(&self, expr: &Expr) -> Option<Polynomial> {
        let mut polynomial = Polynomial::new();
        match expr.kind() {
            Kind::Latent(own) => add(
                &mut polynomial,
                self.latents.iter().map(|latent| u32::from(latent == own)).collect(),
                &Rational::ONE,
            ),
            Kind::Product(bases) => {
                return bases.iter().try_fold(self.of(&1.into())?, |product, (base, exponent)| {
                    self.times(&product, &self.power(&self.of(base)?, *exponent as u32)?)
                });
            }
            _ => {
                let (constant, terms) = expr.terms();
                add(&mut polynomial, vec![0; self.latents.len()], &constant);
                for (term, factor) in terms {
                    self.of(&term)?
                        .into_iter()
                        .for_each(|(exponents, own)| add(&mut polynomial, exponents, &(&own * &factor)));
                }
            }
        }
        Some(polynomial)
    }

    fn times(&self, left: &Polynomial, right: &Polynomial) -> Option<Polynomial> {
        let mut product = Polynomial::new();
        for (a, p) in left {
            self.spend(2 * right.len())?;
            right.iter().for_each(|(b, q)| {
                add(&mut product, a.iter().zip(b).map(|(i, j)| i + j).collect(), &(p * q))
            });
        }
        Some(product)
    }

    fn power(&self, base: &Polynomial, exponent: u32) -> Option<Polynomial> {
        (0..exponent).try_fold(self.of(&1.into())?, |power, _| self.times(&power, base))
    }

    /// The antiderivative in one latent, at a value, by Horner's rule.
    fn antiderivative(
        &self,
        integrand: &Polynomial,
        position: usize,
        value: &Polynomial,
    ) -> Option<Polynomial> {
        let mut by_degree: BTreeMap<u32, Vec<_>> = BTreeMap::new();
        integrand.iter().for_each(|term| by_degree.entry(term.0[position]).or_default().push(term));
        let mut sum = Polynomial::new();
        for degree in (0..=by_degree.keys().last().copied().unwrap_or(0)).rev() {
            for (exponents, coefficient) in by_degree.remove(&degree).unwrap_or_default() {
                let mut rest = exponents.clone();
                rest[position] = 0;
                add(&mut sum, rest, &(coefficient / &i64::from(degree + 1).into()));
            }
            sum = self.times(&sum, value)?;
        }
        Some(sum)
    }

    /// Over the first `count` latents, where every plane is positive. There is a piece for each choice of the
    /// lower and the upper bound that are the tightest.
    fn integrals(
        &self,
        integrands: Vec<Polynomial>,
        planes: BTreeSet<Expr>,
        count: usize,
    ) -> Option<Vec<Rational>> {
        self.spend(planes.len())?;
        let mut totals = vec![Rational::ZERO; integrands.len()];
        if planes.iter().filter_map(Expr::constant).any(|constant| !constant.is_positive()) {
            return Some(totals);
        }
        let Some(position) = count.checked_sub(1) else {
            return Some(integrands.iter().map(|constant| constant.values().sum()).collect());
        };
        let (mut lows, mut highs, mut others) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for plane in planes.into_iter().filter(|plane| !plane.is_closed()) {
            match plane.line_in(self.latents[position]) {
                Some((slope, rest)) => if slope.is_positive() { &mut lows } else { &mut highs }
                    .insert(rest / Expr::from(-&slope)),
                None => others.insert(plane),
            };
        }
        for (low, high) in lows.iter().flat_map(|low| highs.iter().map(move |high| (low, high))) {
            let above = lows.iter().filter(|other| *other != low).map(|other| low - other);
            let below = highs.iter().filter(|other| *other != high).map(|other| other - high);
            let planes: BTreeSet<_> =
                above.chain(below).chain([high - low]).chain(others.iter().cloned()).collect();
            if planes.iter().filter_map(Expr::constant).any(|constant| !constant.is_positive()) {
                continue;
            }
            let (low, high) = (self.of(low)?, self.of(high)?);
            let between = |integrand: &Polynomial| {
                let mut difference = self.antiderivative(integrand, position, &high)?;
                let lower = self.antiderivative(integrand, position, &low)?;
                lower
                    .into_iter()
                    .for_each(|(exponents, coefficient)| add(&mut difference, exponents, &-&coefficient));
                Some(difference)
            };
            let inner =
                self.integrals(integrands.iter().map(between).collect::<Option<_>>()?, planes, position)?;
            totals.iter_mut().zip(&inner).for_each(|(total, part)| *total += part);
        }
        Some(totals)
    }
}
