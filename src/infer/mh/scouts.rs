//! Dispersed starts. Many short chains look for modes, and the real ones start from those that end furthest apart.

use std::f64::consts::{E, TAU};

use rayon::prelude::*;

use super::chain::Chain;
use crate::base::{BaseType, Result, stack};
use crate::infer::Options;
use crate::infer::chains::graph::Graph;

const MOST_SCOUTS: usize = 32;
/// The sweeps in which a scout settles, and then those in which it takes its measure.
const SETTLING: usize = 160;
const MEASURING: usize = 64;
/// The scouts may take an eighth of the sweeps, or else as many as pass this many nodes.
const CHEAP_WORK: usize = 500_000;
/// The nodes that they may evaluate in finding valid runs.
const STARTING_WORK: u64 = 8_000_000;
/// A region is negligible if the logarithm of its mass is this far below the best, beyond the doubt in measuring it.
const NEGLIGIBLE: f64 = 8.0;
/// A region of this much mass is missed if the draws give it less than this share of that.
const LEAST_MISSED: f64 = 2e-3;
const MISSED_SHARE: f64 = 0.05;
/// Fewer scouts than this in such a region may just be slow to settle.
const LEAST_WITNESSES: usize = 4;

/// The middle and the deviation of one sample, over the sweeps in which it is part of the run.
#[derive(Clone, Copy)]
struct Place {
    middle: f64,
    deviation: f64,
}

/// Where a short chain has ended.
pub(super) struct Scout {
    stream: usize,
    /// The median logarithm of the density of its runs, and that of the mass around them.
    ln_density: f64,
    ln_mass: f64,
    /// The same if a sample that has hardly moved is as wide as its steps, which may be far too much.
    most_ln_mass: f64,
    places: Vec<Option<Place>>,
}

impl Place {
    /// From the shortest range that holds half the values, so that a jump between modes does not count as width.
    fn of(values: &mut [f64], is_bool: bool) -> Option<Self> {
        values.sort_unstable_by(f64::total_cmp);
        let halves = values.windows(values.len() / 2 + 1).map(|half| (half[0], half[half.len() - 1]));
        let (low, high) = halves.min_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)))?;
        if is_bool {
            let share = values.iter().sum::<f64>() / values.len() as f64;
            return Some(Self { middle: share, deviation: (share * (1.0 - share)).sqrt() });
        }
        // Half of a Gaussian spans this many deviations.
        Some(Self { middle: low.midpoint(high), deviation: (high - low) / 1.35 })
    }
}

/// `None` if it finds no valid run.
fn settled<'g>(graph: &'g Graph, stream: usize, options: &Options) -> Result<Option<Chain<'g>>> {
    let Ok(mut chain) = Chain::started(graph, stream, options) else { return Ok(None) };
    chain.warm_up(SETTLING, &|| ()).map(|()| Some(chain))
}

impl Scout {
    fn new(mut chain: Chain, stream: usize) -> Result<Self> {
        let graph = chain.trace.graph;
        let (mut values, mut densities) = (vec![Vec::new(); graph.sites.len()], Vec::new());
        chain.is_learning = true;
        for _ in 0..MEASURING {
            chain.sweep()?;
            let (ln_density, mut ln_slopes) = (chain.ln_density(), 0.0);
            for &site in &chain.trace.sites {
                let (value, tuned) = (*chain.trace.value(site), chain.coordinate(site));
                ln_slopes += tuned.map_or(0.0, |(position, _)| chain.tunings[position].scale.ln_slope(value));
                values[graph.sites.partition_point(|other| *other < site)]
                    .push(tuned.map_or(value, |(_, x)| x));
            }
            densities.push([ln_density, ln_density + ln_slopes]);
        }
        let [ln_density, ln_height] = [0, 1].map(|which| {
            densities.select_nth_unstable_by(MEASURING / 2, |a, b| a[which].total_cmp(&b[which])).1[which]
        });
        // The mass is the density times the volume, which is taken from the entropy of a Gaussian for each sample.
        let (mut places, mut ln_masses) = (Vec::new(), [ln_height; 2]);
        for (values, site) in values.iter_mut().zip(&graph.sites) {
            let place = Place::of(values, graph.node(*site).base == BaseType::Bool);
            let stride = chain.coordinate(*site).map(|(at, _)| chain.tunings[at].strides[0].size);
            let seen = place.map_or(1.0, |place| place.deviation * (TAU * E).sqrt());
            let widest = seen.hypot(stride.map_or(1.0, |stride| stride / 8.0));
            let is_seen = stride.is_some() && values.len() > MEASURING / 4;
            for (ln_mass, width) in ln_masses.iter_mut().zip([if is_seen { seen } else { widest }, widest]) {
                *ln_mass += width.ln() * values.len() as f64 / MEASURING as f64;
            }
            places.push(place);
        }
        let [ln_mass, most_ln_mass] = ln_masses.map(|sum| if sum.is_finite() { sum } else { f64::MIN });
        Ok(Self { stream, ln_density, ln_mass, most_ln_mass, places })
    }

    /// Each sample counts by the logarithm of its gap in deviations, so that no one of them decides alone.
    fn distance(&self, other: &Self) -> f64 {
        let shared = self.places.iter().zip(&other.places).filter_map(|(a, b)| a.zip(*b));
        let gaps = shared.map(|(a, b)| (a.middle - b.middle) / a.deviation.hypot(b.deviation));
        gaps.filter(|gap| !gap.is_nan()).map(|gap| (gap * gap).min(1e6).ln_1p()).sum()
    }

    /// The chain at which it had settled.
    pub fn chain<'g>(&self, graph: &'g Graph, options: &Options) -> Result<Chain<'g>> {
        Ok(settled(graph, self.stream, options)?.expect("the same stream finds the same run"))
    }
}

/// From the greatest mass down. There are none unless more than `chains` are cheap beside the `sweeps` to come.
/// `first` is a chain that has just started.
pub(super) fn send(first: &Chain, chains: usize, sweeps: usize, options: &Options) -> Result<Vec<Scout>> {
    let graph = first.trace.graph;
    let affordable = (sweeps / 8).max(CHEAP_WORK / graph.nodes.len().max(1)) / (SETTLING + MEASURING);
    let count = affordable.min((STARTING_WORK / first.trace.work.max(1)) as usize).min(MOST_SCOUTS);
    // Hardly more scouts than chains would find hardly more than the chains do.
    if count < 2 * chains || graph.sites.is_empty() {
        return Ok(Vec::new());
    }
    let scout = |stream| settled(graph, stream, options)?.map(|chain| Scout::new(chain, stream)).transpose();
    let scouts: Vec<_> = stack::on_all_cores(|| (0..count).into_par_iter().map(scout).collect());
    let mut scouts = scouts.into_iter().filter_map(Result::transpose).collect::<Result<Vec<_>>>()?;
    scouts.sort_by(|a, b| b.ln_mass.total_cmp(&a.ln_mass));
    Ok(scouts)
}

/// The best scout, and then each time the one furthest from those so far.
pub(super) fn furthest_apart(scouts: &[Scout], chains: usize) -> Vec<&Scout> {
    let Some(best) = scouts.first() else { return Vec::new() };
    let least = best.ln_mass - NEGLIGIBLE - 2.0 * (best.places.len() as f64).sqrt();
    // If only one has found the best mode there may be better ones, so the chains are left to disagree.
    let worthy = scouts
        .iter()
        .enumerate()
        .filter(|(rank, scout)| *rank < 2 || scout.most_ln_mass >= least)
        .map(|(_, scout)| scout);
    let mut chosen = vec![best];
    while chosen.len() < chains.min(worthy.clone().count()) {
        let gap =
            |scout: &Scout| chosen.iter().map(|other| scout.distance(other)).fold(f64::INFINITY, f64::min);
        chosen.extend(worthy.clone().max_by(|a, b| gap(a).total_cmp(&gap(b))));
    }
    chosen.into_iter().cycle().take(chains).collect()
}

/// Whether several scouts have found much mass in runs less dense than nearly all that were kept. A wide and low
/// region is easy to leave and hard to find again, so the chains may all have left it in their warm-up.
pub(super) fn have_found_more(scouts: &[Scout], ln_densities: impl Iterator<Item = f64> + Clone) -> bool {
    let Some(best) = scouts.first().filter(|best| best.ln_mass > f64::MIN) else { return false };
    let draws = ln_densities.clone().count() as f64;
    let is_missed = |scout: &&Scout| {
        let mass = (scout.ln_mass - best.ln_mass).exp();
        let as_low = ln_densities.clone().filter(|ln_density| *ln_density <= scout.ln_density + 1.0).count();
        mass > LEAST_MISSED && (as_low as f64 + 1.0) / draws < MISSED_SHARE * mass
    };
    scouts.iter().filter(is_missed).count() >= LEAST_WITNESSES
}
