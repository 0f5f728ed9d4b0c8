//! Integrates out the latents that no point can reach, and merges the components that then agree.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::FxBuildHasher;

use super::mixture::Upkeep;
use super::weight::{Factor, Weight};
use super::{Component, Densities, Expr, Mass, Mixture, Term};
use crate::base::{Rational, Result};
use crate::measure::Point;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::Latent;

/// More components than this that differ in their density alone become one, whose density is their sum.
/// That gives up closed forms, so it is put off until they are out of reach anyway.
const MOST_ALIKE: usize = 64;
const MOST_ALIKE_POLYNOMIALS: usize = 4096;
/// The most latents that such a sum may tie together.
const MOST_TIED: usize = 2;

type MapScalars<'a, T> = dyn Fn(&T, &mut dyn FnMut(&Term) -> Term) -> T + 'a;

impl Densities {
    pub(super) fn tidy_if_due<T: Point>(
        &self,
        mut measure: Mixture<T>,
        map_scalars: &MapScalars<T>,
    ) -> Result<Mixture<T>> {
        let (count, upkeep) = (measure.parts.len(), &mut measure.upkeep);
        upkeep.work_since += count as u64;
        if count < 2 * upkeep.parts.max(1) && upkeep.work_since < 2 * upkeep.cost + 8 {
            return Ok(measure);
        }
        let mut upkeep = Upkeep { has_blended: upkeep.has_blended, ..Upkeep::default() };
        let mut merged: IndexMap<(T, u128), Component, FxBuildHasher> = IndexMap::default();
        for (point, mut component) in self.settled(measure)? {
            let mut live = Vec::new();
            map_scalars(&point, &mut |scalar| {
                upkeep.cost += 1 + scalar.open().map_or(0, |expr| expr.latents().len() as u64);
                live.extend(scalar.open().map(|expr| component.resolved(expr)));
                scalar.clone()
            });
            component.solved.clear();
            self.integrator().forget(&mut component, &mut live, count > 1)?;
            let mut live = live.into_iter();
            let point =
                map_scalars(&point, &mut |scalar| scalar.mapped(|_| live.next().expect("one for each")));
            upkeep.cost += component.size();
            if component.is_void() {
                continue;
            }
            match merged.entry((point, component.fingerprint())) {
                Entry::Occupied(mut same) => same.get_mut().weight.mass.add(&component.weight.mass),
                Entry::Vacant(slot) => drop(slot.insert(component)),
            }
        }
        self.budget.spend(4 * upkeep.cost)?;
        let parts =
            blended(merged.into_iter().map(|((point, _), component)| (point, component)), &mut upkeep)?;
        Ok(Mixture::of(parts.len(), parts, upkeep))
    }
}

fn blended<T: Point>(
    parts: impl Iterator<Item = (T, Component)>,
    upkeep: &mut Upkeep,
) -> Result<Vec<(T, Component)>> {
    let mut alike: IndexMap<(T, u128), Vec<Component>, FxBuildHasher> = IndexMap::default();
    for (point, component) in parts {
        alike.entry((point, component.fingerprint_with(()))).or_default().push(component);
    }
    let mut parts = Vec::new();
    for ((point, _), mut components) in alike {
        let is_power = |factor: &Factor| matches!(factor, Factor::Size(base) if base.is_linear());
        let is_polynomial =
            || components.iter().all(|component| component.weight.factors.keys().all(is_power));
        let most = match components.len() {
            _ if upkeep.has_blended => 1,
            count if count > MOST_ALIKE && is_polynomial() => MOST_ALIKE_POLYNOMIALS,
            _ => MOST_ALIKE,
        };
        if components.len() > most
            && let Some(weight) = sum_of_weights(&components)?
        {
            components.truncate(1);
            (components[0].weight, upkeep.has_blended) = (weight, true);
        }
        parts.extend(std::iter::repeat_n(point, components.len()).zip(components));
    }
    Ok(parts)
}

/// The factors that all share, times the sum of the rest. `None` if the rest would tie too many latents together.
fn sum_of_weights(components: &[Component]) -> Result<Option<Weight>> {
    let weights = || components.iter().map(|component| &component.weight);
    let greatest =
        weights().max_by(|a, b| a.mass.rough_ln().total_cmp(&b.mass.rough_ln())).expect("there are several");
    let mut sum = greatest.clone();
    sum.factors
        .retain(|factor, exponent| weights().all(|weight| weight.factors.get(factor) == Some(exponent)));
    let (mut terms, mut tied) = (Vec::new(), BTreeSet::<Latent>::new());
    for weight in weights() {
        let own = weight.factors.iter().filter(|(factor, _)| !sum.factors.contains_key(factor));
        let ratio = weight.mass.over(&greatest.mass);
        let scale = ratio.exact().map_or_else(|| ratio.logarithm().exp(), Expr::from);
        if ratio.claim() > sum.mass.claim() {
            sum.mass.multiply(&Mass::within(Interval::ONE, ratio.claim()));
        }
        tied.extend(own.clone().flat_map(|(factor, exponent)| factor.latents(exponent)));
        if tied.len() > MOST_TIED {
            return Ok(None);
        }
        terms.push((
            own.fold(scale, |product, (factor, exponent)| product * factor.power(exponent)),
            Rational::ONE,
        ));
    }
    sum.multiply(&Expr::linear(Rational::ZERO, terms)).map(|()| Some(sum))
}
