//! The mass of a component, and the means of expressions under it.
//!
//! Closed forms take out as many latents as they can. What is left falls into independent groups, each of
//! which is a polynomial on a polytope or else goes to quadrature.

mod conjugate;
mod feasible;
mod forget;
mod groups;
mod leaves;
mod polytope;
mod residues;
mod shear;

use super::component::Component;
use super::integral::Integral;
use super::integrator::Integrator;
use super::mass::Mass;
use super::quadrature::MOST_DIMENSIONS;
use crate::base::Result;
use crate::symbolic::expr::{Expr, Latent};
use conjugate::{Reduction, WIDEST_CAUTIOUS, WIDEST_EAGER};
use groups::Groups;
use leaves::{Leaves, Needs};

/// Ints of finite range are summed term by term, which is exact, while they have this many values in all.
const MOST_EXACT_TERMS: f64 = 4096.0;

impl Integrator<'_> {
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
            return Ok(Integral::sum(values.map(term).collect::<Result<_>>()?, self.budget));
        }
        if let Some(classes) = residues::classes(&component, &queries)? {
            let integrals = classes.iter().map(|(class, queries)| self.integrate(class, queries));
            return Ok(Integral::sum(integrals.collect::<Result<_>>()?, self.budget));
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
        .map(|(latent, variable)| (*latent, variable.bounds.interval().ends()))
        .filter(|(_, ends)| ends.iter().all(|end| end.abs() < 1e15));
    let terms: f64 = finite.clone().map(|(_, [low, high])| high - low + 1.0).product();
    finite
        .next()
        .filter(|_| terms <= MOST_EXACT_TERMS)
        .map(|(latent, [low, high])| (latent, low.ceil() as i64..=high.floor() as i64))
}
