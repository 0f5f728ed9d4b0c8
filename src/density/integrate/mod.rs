//! The mass of a component, and the means of expressions under it.
//!
//! Closed forms take out as many latents as they can. What is left falls into independent groups, each of
//! which is a polynomial on a polytope or else goes to quadrature.

mod conjugate;
mod feasible;
mod forget;
mod gaussian;
mod groups;
mod leaves;
mod polytope;
mod shear;

use super::component::Component;
use super::estimate::Estimate;
use super::mass::Mass;
use super::quadrature::MOST_DIMENSIONS;
use crate::base::budget::Budget;
use crate::base::{Rational, Result};
use crate::symbolic::expr::{Expr, Latent};
use conjugate::{Reduction, WIDEST_CAUTIOUS, WIDEST_EAGER};
pub(super) use gaussian::Bells;
use groups::Groups;
pub(super) use groups::Partition;
use leaves::{Leaves, Needs};

/// Ints of finite range are summed term by term, which is exact, while they have this many values in all.
const MOST_EXACT_TERMS: f64 = 4096.0;

#[derive(Clone, Debug)]
pub(crate) struct Integral {
    pub mass: Mass,
    /// Of each query, under the normalised measure. They mean nothing if the mass is 0.
    pub means: Vec<Estimate>,
}

impl Integral {
    pub fn zero() -> Self {
        Self { mass: Mass::zero(), means: Vec::new() }
    }

    /// Of a sum of measures with the same queries. A mean on which they all agree stays exact.
    pub fn sum(mut parts: Vec<Self>) -> Self {
        parts.retain(|part| !part.mass.is_zero());
        if parts.len() <= 1 {
            return parts.pop().unwrap_or_else(Self::zero);
        }
        let mass: Mass = parts.iter().map(|part| &part.mass).sum();
        let shares: Vec<_> = parts.iter().map(|part| part.mass.over(&mass).estimate()).collect();
        let heaviest =
            parts.iter().zip(&shares).max_by(|a, b| a.1.value.total_cmp(&b.1.value)).expect("not empty").0;
        let mean = |(query, near): (usize, &Estimate)| {
            let near = Estimate::from(
                near.exact.clone().or_else(|| Rational::from_f64(near.value)).unwrap_or(Rational::ZERO),
            );
            &near
                + &parts.iter().zip(&shares).map(|(part, share)| share * &(&part.means[query] - &near)).sum()
        };
        Self { means: heaviest.means.iter().enumerate().map(mean).collect(), mass }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Method {
    /// Whether to integrate by quadrature where a closed form exists too.
    pub is_numeric_only: bool,
    /// Whether a few digits will do.
    pub is_hurried: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Integrator<'a> {
    pub budget: &'a Budget,
    pub method: Method,
}

impl Integrator<'_> {
    pub fn with_budget(self, budget: &Budget) -> Integrator<'_> {
        Integrator { budget, method: self.method }
    }

    pub fn hurried(self) -> Self {
        Self { method: Method { is_hurried: true, ..self.method }, ..self }
    }

    pub fn mass(&self, component: &Component) -> Result<Mass> {
        Ok(self.integrate(component, &[])?.mass)
    }

    pub fn integrate(&self, component: &Component, queries: &[Expr]) -> Result<Integral> {
        self.budget.spend(16)?;
        let mut component = component.copy();
        let queries =
            queries.iter().map(|query| component.resolved(query).checked()).collect::<Result<Vec<_>>>()?;
        let mut needs = Needs::of(&queries, self.method.is_numeric_only);
        let queries = Leaves::peeled(&mut component, &mut needs).expectations(&queries, self.budget)?;
        component.release_where(|_, _| true)?;
        let queries: Vec<_> = queries.iter().map(|query| component.resolved(query)).collect();
        component.solved.clear();
        if component.is_void() {
            return Ok(Integral::zero());
        }
        if self.method.is_numeric_only {
            return Groups::new(component, &queries).integrate(self);
        }
        if let Some((latent, values)) = short_sum(&component) {
            let term = |value: i64| {
                let mut term = component.copy();
                term.fix(latent, &value.into())?;
                if term.is_void() { Ok(Integral::zero()) } else { self.integrate(&term, &queries) }
            };
            return Ok(Integral::sum(values.map(term).collect::<Result<_>>()?));
        }
        // Each step that removes a latent can tie others together, so where much is left, other orders are tried.
        let mut best = self.reduced(component.copy(), queries.clone(), WIDEST_EAGER, true)?;
        for shears_first in [true, false] {
            if best.dimensions() > 2 {
                let other = self.reduced(component.copy(), queries.clone(), WIDEST_CAUTIOUS, shears_first)?;
                best = if other.dimensions() < best.dimensions() { other } else { best };
            }
        }
        best.integrate(self)
    }

    fn reduced(
        &self,
        mut component: Component,
        mut queries: Vec<Expr>,
        mut widest: usize,
        mut shears: bool,
    ) -> Result<Groups> {
        loop {
            if shears {
                shear::inequalities(&mut component, shear::Forms::default(), &mut queries, self.budget)?;
            }
            let mut reduction =
                Reduction::new(&mut component, Needs::of(&queries, false), widest, self.budget);
            queries = reduction.conjugates()?.expectations(&queries, self.budget)?;
            reduction.needs = Needs::of(&queries, true);
            if !reduction.windows(true)? || component.is_void() {
                return Ok(Groups::new(component, &queries));
            }
            (shears, widest) = (
                shears && component.variables.len() > 2,
                widest.max(component.variables.len().min(MOST_DIMENSIONS - 1)),
            );
        }
    }
}

/// An int latent with its values, if all those of finite range have few enough together.
fn short_sum(component: &Component) -> Option<(Latent, std::ops::RangeInclusive<i64>)> {
    let ints = component.variables.iter().filter(|(latent, _)| latent.is_integer);
    let mut finite = ints
        .map(|(latent, variable)| (*latent, variable.bounds.interval()))
        .filter(|(_, range)| range.abs().high < 1e15);
    let terms: f64 = finite.clone().map(|(_, range)| range.high - range.low + 1.0).product();
    finite
        .next()
        .filter(|_| terms <= MOST_EXACT_TERMS)
        .map(|(latent, range)| (latent, range.low.ceil() as i64..=range.high.floor() as i64))
}
