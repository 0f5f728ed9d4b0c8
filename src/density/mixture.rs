//! Measures as sums of components.

use super::component::Component;
use super::floors::has_floor;
use super::mass::Mass;
use crate::base::budget::Budget;
use crate::base::{Rational, Result};
use crate::families::Law;
use crate::symbolic::expr::{Expr, Latent};

/// A measure with atoms, densities or both, as [`Densities`](super::Densities) holds it.
///
/// Collect a finite one from `(point, mass)` pairs.
#[derive(Clone, Debug)]
pub struct Mixture<T> {
    pub(super) parts: Vec<Part<T>>,
    pub(super) upkeep: Upkeep,
}

/// Tidying takes time in the size of the measure, so it waits for as much other work, or for the parts to double.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Upkeep {
    pub parts: usize,
    pub cost: u64,
    pub work_since: u64,
    pub has_blended: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Part<T> {
    pub point: T,
    pub component: Component,
    /// A kernel's measure speaks of latents that it does not hold, so it can only say what is to be done.
    pub demands: Vec<Demand>,
}

#[derive(Clone, Debug)]
pub(super) enum Demand {
    Scale(Rational),
    /// Keep the region where this bool is true.
    Hold(Expr),
    Weigh(Expr),
    Draw(Latent, Law),
}

impl Demand {
    pub fn met_by(&self, mut component: Component, budget: &Budget) -> Result<Vec<Component>> {
        match self {
            Self::Scale(factor) => component.weight.mass.scale(factor),
            Self::Hold(condition) => return component.restricted(condition, budget),
            Self::Weigh(weight) => return component.weighed(weight, budget),
            Self::Draw(latent, law) => {
                // The ends of a support become constraints, which hold no choices. No integral takes a floor.
                let mut regions = vec![(component, law.clone())];
                for parameter in law.parameters().filter(|it| law.has_moving_end() || has_floor(it)) {
                    regions = split_at(regions, parameter, budget)?;
                }
                let draw = |(mut region, law): (Component, Law)| {
                    region.draw(*latent, law.mapped(|parameter| region.simplified(parameter)));
                    region
                };
                return Ok(regions.into_iter().map(draw).collect());
            }
        }
        Ok(vec![component])
    }
}

fn split_at(
    regions: Vec<(Component, Law)>,
    parameter: &Expr,
    budget: &Budget,
) -> Result<Vec<(Component, Law)>> {
    let mut finer = Vec::new();
    for (region, law) in regions {
        let with = |form: &Expr| law.mapped(|own| if own == parameter { form } else { own }.clone());
        finer
            .extend(region.cases(parameter, budget)?.into_iter().map(|(region, form)| (region, with(&form))));
    }
    Ok(finer)
}

impl<T> Part<T> {
    /// Whether it holds nothing but demands, and draws no latent numbered below `first`.
    pub fn is_fresh(&self, first: u32) -> bool {
        let is_old = |demand: &Demand| matches!(demand, Demand::Draw(latent, _) if latent.number < first);
        self.component.size() == 1
            && self.component.weight.mass.exact() == Some(Rational::ONE)
            && !self.demands.iter().any(is_old)
    }
}

impl<T> Mixture<T> {
    pub(super) fn demanding(points: impl IntoIterator<Item = (T, Vec<Demand>)>) -> Self {
        let part = |(point, demands)| Part { point, component: Mass::one().into(), demands };
        Self { parts: points.into_iter().map(part).collect(), upkeep: Upkeep::default() }
    }

    /// `tidy_parts` is the number of parts against which growth is measured.
    pub(super) fn of(tidy_parts: usize, parts: Vec<(T, Component)>, upkeep: Upkeep) -> Self {
        let part = |(point, component)| Part { point, component, demands: Vec::new() };
        Self { parts: parts.into_iter().map(part).collect(), upkeep: Upkeep { parts: tidy_parts, ..upkeep } }
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = &T> {
        self.parts.iter().map(|part| &part.point)
    }

    /// Multiplies it by a constant.
    pub(crate) fn scale(&mut self, factor: &Mass) {
        self.parts.iter_mut().for_each(|part| part.component.weight.mass.multiply(factor));
    }
}
