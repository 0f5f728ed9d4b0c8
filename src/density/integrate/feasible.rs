//! Whether a component has any mass. Its density is positive, so only its region matters.

use super::super::component::Component;
use super::super::constraint::Side;
use super::super::integrator::{Integrator, Method};
use super::super::memory::Memory;
use super::super::weight::Factor;
use super::leaves::{Leaves, Needs};
use crate::base::budget::Budget;
use crate::base::{Rational, Result};
use crate::families::Law;
use crate::symbolic::expr::{Expr, Latent, Relation};

impl Component {
    /// Drops the density, and the latents that nothing constrains.
    pub(crate) fn keep_region_only(&mut self) -> Result<()> {
        self.release_where(|_, _| true)?;
        self.weight.factors.retain(|factor, _| matches!(factor, Factor::Size(base) if base.is_zero()));
        Ok(())
    }

    pub fn has_mass(&self, budget: &Budget) -> Result<bool> {
        if self.is_void()
            || (self.constraints.is_empty() && self.variables.keys().all(|latent| !latent.is_integer))
        {
            return Ok(!self.is_void());
        }
        let mut region = self.copy();
        Leaves::peeled(&mut region, &mut Needs::default());
        region.keep_region_only()?;
        while !region.is_void() && region.project_some(budget)? {}
        let (constraints, factors) = (&region.constraints, &region.weight.factors);
        region.variables.retain(|latent, _| {
            constraints.iter().any(|constraint| constraint.expr.mentions(*latent))
                || factors.iter().any(|(factor, exponent)| factor.mentions(exponent, *latent))
        });
        // Any density that is positive and has a finite integral will do.
        let unbounded =
            region.variables.iter().filter(|(_, variable)| !variable.bounds.interval().is_bounded());
        for latent in unbounded.map(|(latent, _)| *latent).collect::<Vec<_>>() {
            let law = match latent.is_integer && region.bounds(latent).values()[0].is_some() {
                true => Law::Geometric { chance: Rational::new(1, 8).into() },
                false => Law::Gaussian { mean: 0.into(), variance: 1.into() },
            };
            region.weight.multiply(&law.density(&latent.into()))?;
        }
        let memory = Memory::default();
        let integrator = Integrator { budget, method: Method::default(), memory: &memory }.hurried();
        Ok(!region.is_void() && !integrator.mass(&region)?.is_zero())
    }

    /// Fourier and Motzkin's elimination, of the real latents where it adds few constraints. False if there is none.
    fn project_some(&mut self, budget: &Budget) -> Result<bool> {
        let reals: Vec<Latent> =
            self.variables.keys().rev().copied().filter(|latent| !latent.is_integer).collect();
        let mut has_changed = false;
        for latent in reals {
            budget.spend(1 + self.constraints.len() as u64 / 8)?;
            let own = self.constraints.iter().filter(|constraint| constraint.expr.mentions(latent)).cloned();
            let all: Vec<_> = own.chain(self.bounds(latent).constraints(latent)).collect();
            let Some(ends) =
                all.iter().map(|constraint| self.bound_from(constraint, latent)).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let (lows, highs): (Vec<(Side, Expr)>, Vec<_>) =
                ends.into_iter().partition(|(side, _)| *side == Side::Low);
            if self.is_void() || lows.len() * highs.len() > all.len() + 8 {
                continue;
            }
            all.iter().for_each(|constraint| _ = self.constraints.remove(constraint));
            self.variables.remove(&latent);
            for (_, low) in &lows {
                highs.iter().try_for_each(|(_, high)| self.assume(&(high - low), Relation::Positive))?;
            }
            has_changed = true;
        }
        Ok(has_changed)
    }
}
