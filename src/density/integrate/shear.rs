//! Changes of variables after which a sum of several Gaussians is one latent, so that the others can be integrated out.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::super::component::Component;
use super::super::weight::Factor;
use super::leaves::for_each_opaque;
use crate::base::budget::Budget;
use crate::base::{Rational, Result};
use crate::symbolic::expr::{Expr, Kind, Latent};

/// The ways in which latents occur where a Gaussian has no closed form.
#[derive(Default)]
pub(super) struct Forms {
    /// Sums of multiples of latents.
    sums: IndexSet<Expr>,
    /// Latents that must stay as they are.
    alone: FxHashSet<Latent>,
    seen: FxHashSet<Expr>,
}

impl Forms {
    pub fn add(&mut self, expr: &Expr) {
        let mut waiting = vec![expr.clone()];
        let seen = &mut self.seen;
        while let Some(part) = waiting.pop() {
            match part.kind() {
                Kind::Latent(latent) => _ = self.alone.insert(*latent),
                Kind::Sum(_, terms) => {
                    let (linear, others): (Vec<_>, Vec<_>) =
                        terms.iter().cloned().partition(|(term, _)| term.latent().is_some());
                    self.sums.insert(Expr::linear(Rational::ZERO, linear));
                    waiting.extend(
                        others.into_iter().map(|(term, _)| term).filter(|term| seen.insert(term.clone())),
                    );
                }
                kind => waiting.extend(
                    kind.parts().filter(|part| !part.is_closed() && seen.insert((*part).clone())).cloned(),
                ),
            }
        }
    }

    /// Makes each sum a multiple of one latent, where that frees another. The expressions are changed to match.
    pub fn shear(mut self, component: &mut Component, exprs: &mut [Expr], budget: &Budget) -> Result<()> {
        let mut sums: Vec<_> = self.sums.into_iter().collect();
        // Popped from the end: the shortest first, so that a latent which stands alone is known to.
        sums.sort_by_key(|sum| std::cmp::Reverse((sum.latents().len(), sum.latents().last().copied())));
        while let Some(sum) = sums.pop() {
            let is_free = |own: &&Latent| {
                !own.is_integer && !self.alone.contains(own) && component.bounds(**own).is_open()
            };
            let free: Vec<_> = sum.latents().iter().filter(is_free).copied().collect();
            let Some(&pivot) = free.last() else { continue };
            self.alone.insert(pivot);
            if let Some((slope, rest)) = sum.line_in(pivot).filter(|_| free.len() > 1) {
                budget.spend((sums.len() + exprs.len()) as u64 / 8)?;
                let shift = rest.scaled(&(&(-1).into() / &slope));
                let value = Expr::from(pivot) + &shift;
                component.shear(pivot, &shift)?;
                sums.iter_mut()
                    .chain(&mut *exprs)
                    .filter(|expr| expr.mentions(pivot))
                    .for_each(|expr| *expr = expr.with(pivot, &value));
            }
        }
        Ok(())
    }
}

/// Leaves one dimension for each inequality, and for each other sum under a function.
/// `forms` holds any that are known already.
pub(super) fn inequalities(
    component: &mut Component,
    mut forms: Forms,
    queries: &mut [Expr],
    budget: &Budget,
) -> Result<()> {
    if component.variables.values().filter(|variable| variable.bounds.is_open()).count() < 2 {
        return Ok(());
    }
    component.constraints.iter().for_each(|constraint| forms.add(&constraint.expr));
    for (factor, exponent) in &component.weight.factors {
        forms.add(exponent);
        match factor {
            Factor::Bell { distance, variance } => {
                forms.add(variance);
                for_each_opaque(distance, &mut |part| forms.add(part));
            }
            Factor::Size(expr) | Factor::Exp(expr) => forms.add(expr),
        }
    }
    queries.iter().for_each(|query| for_each_opaque(query, &mut |part| forms.add(part)));
    forms.shear(component, queries, budget)
}
