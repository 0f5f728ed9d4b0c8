//! Integrates out what some expressions do not depend on, as far as that leaves the component simpler.

use rustc_hash::FxHashSet;

use super::super::component::Component;
use super::super::integrator::Integrator;
use super::conjugate::{Reduction, WIDEST_CAUTIOUS, WIDEST_EAGER};
use super::groups::split;
use super::leaves::{Leaves, Needs};
use super::shear::{self, Forms};
use crate::base::Result;
use crate::families::Law;
use crate::symbolic::expr::{Expr, Latent};

fn latents_of(exprs: &[Expr]) -> FxHashSet<Latent> {
    exprs.iter().flat_map(Expr::latents).copied().collect()
}

impl Integrator<'_> {
    /// Keeps the joint measure of the live expressions, which it may rewrite in new latents.
    /// Gaussian tails are worth taking only where they let components merge.
    pub(crate) fn forget(
        &self,
        component: &mut Component,
        live: &mut [Expr],
        takes_tails: bool,
    ) -> Result<()> {
        let distinct: FxHashSet<_> = live.iter().filter(|expr| !expr.is_closed()).collect();
        if !self.method.is_numeric_only && latents_of(live).len() > distinct.len() {
            let mut forms = Forms::default();
            live.iter().for_each(|expr| forms.add(expr));
            forms.shear(component, live, self.budget)?;
        }
        let alive = latents_of(live);
        if alive.len() < component.variables.len() {
            Leaves::peeled(component, &mut Needs::of(live, true));
        }
        if alive.len() < component.variables.len() && !self.method.is_numeric_only {
            self.reduce_dead(component, &alive, takes_tails)?;
            // Releasing a law can fix an int.
            live.iter_mut().for_each(|expr| *expr = component.resolved(expr));
            component.solved.clear();
            self.integrate_unconnected(component, &alive)?;
        }
        let Component { punctures, variables, .. } = component;
        punctures.retain(|puncture| {
            puncture.latents().iter().all(|latent| alive.contains(latent) && variables.contains_key(latent))
        });
        Ok(())
    }

    fn reduce_dead(
        &self,
        component: &mut Component,
        alive: &FxHashSet<Latent>,
        takes_tails: bool,
    ) -> Result<()> {
        let mut needs = Needs::default();
        needs.blocked.clone_from(alive);
        for (latent, variable) in component.variables.iter().rev() {
            let law = variable
                .law
                .as_ref()
                .filter(|law| needs.blocked.contains(latent) && !matches!(law, Law::Gaussian { .. }));
            needs.blocked.extend(law.into_iter().flat_map(Law::parameters).flat_map(Expr::latents));
        }
        let is_dead = |latent: &Latent| !needs.blocked.contains(latent);
        component.release_where(|latent, law| {
            is_dead(&latent) || law.parameters().flat_map(Expr::latents).any(is_dead)
        })?;
        if !component.is_void() {
            let mut reduction = Reduction::new(component, needs, WIDEST_CAUTIOUS, self.budget);
            reduction.conjugates()?;
            reduction.windows(takes_tails)?;
        }
        Ok(())
    }

    fn integrate_unconnected(&self, component: &mut Component, alive: &FxHashSet<Latent>) -> Result<()> {
        if component.is_void() || component.variables.keys().all(|latent| alive.contains(latent)) {
            return Ok(());
        }
        for mut group in split(component, &[]) {
            if group.variables.keys().any(|latent| alive.contains(latent)) {
                component.variables.append(&mut group.variables);
                component.constraints.append(&mut group.constraints);
                component.weight.factors.extend(group.weight.factors);
            } else {
                component.weight.mass.multiply(&self.mass(&group)?);
            }
        }
        Ok(())
    }

    /// A smaller component with the same normalised distribution of one expression, and that expression in it.
    pub fn marginal(&self, component: &Component, expr: &Expr) -> Result<(Component, Expr)> {
        let (mut component, mut live) = (component.copy(), [component.resolved(expr)]);
        component.solved.clear();
        self.forget(&mut component, &mut live, false)?;
        if !self.method.is_numeric_only
            && component.variables.len() > super::super::quadrature::MOST_DIMENSIONS + 2
        {
            component.release_where(|_, _| true)?;
            live = [component.resolved(&live[0])];
            let mut forms = Forms::default();
            forms.add(&live[0]);
            shear::inequalities(&mut component, forms, &mut live, self.budget)?;
            Reduction::new(&mut component, Needs::of(&live, true), WIDEST_EAGER, self.budget).conjugates()?;
        }
        let [expr] = live;
        Ok((component, expr))
    }

    /// Whether an expression has a Gaussian distribution, as far as closed forms show.
    pub fn is_gaussian(component: &Component, expr: &Expr) -> bool {
        use super::super::weight::Factor;
        let is_plain = |distance: &Expr, variance: &Expr| distance.is_linear() && variance.is_closed();
        let factors = &component.weight.factors;
        expr.is_linear()
            && component.constraints.is_empty()
            && factors.iter().all(|(factor, exponent)| {
                exponent.is_closed()
                    && matches!(factor, Factor::Bell { distance, variance } if is_plain(distance, variance))
            })
            && component.variables.values().all(|variable| match &variable.law {
                Some(Law::Gaussian { mean, variance }) => is_plain(mean, variance),
                other => other.is_none() && variable.bounds.is_open(),
            })
    }
}
