//! The No-U-Turn sampler.
//!
//! The dependency graph is lowered to a log density in `term`s. `finite` and `gaussian` sum latents out of it,
//! `bounds` and `coordinates` free the rest from their constraints, and a `tape` gives its gradient. That is the
//! `target`. Each `scout` climbs to a mode, each `chain` starts at one, and the `readout` turns its points into results.

mod bounds;
mod chain;
mod climb;
mod coordinates;
mod finite;
mod gaussian;
mod lower;
mod metric;
mod readout;
mod recentre;
mod scout;
pub(crate) mod tape;
pub(crate) mod target;
pub(crate) mod term;
mod trajectory;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::answer::Answer;
use super::chains::graph::Graph;
use super::chains::{self, generator};
use super::{Engine, Options, mh};
use crate::base::{Error, ErrorKind, Result, Warning, WarningKind, limits, stack};
use crate::imp::syntax::Interface;
use chain::Chain;
use scout::{Camp, Modes};
use target::Target;

/// The draws by default. A dear model gets fewer, down to the least, so that they take about this many nanoseconds.
pub(super) const DRAWS: [usize; 2] = [4_000, 20_000];
const DEFAULT_WORK: f64 = 1e9;
/// If even the least would take thirty times that, it gets fewer still, down to this.
const FEWEST_DRAWS: usize = 1_000;
/// The most where no chain is needed.
const INDEPENDENT_DRAWS: usize = 100_000;
/// The nanoseconds that the summary takes for each number drawn.
const SUMMARY_COST: usize = 400;
pub(super) const WARM_UP: usize = 400;
/// The fewest and the most scouts. Between those, there are as many as take about this many nanoseconds.
const SCOUTS: [usize; 2] = [4, 64];
const SCOUTING_WORK: usize = 20_000_000;

fn modes(target: &Target, options: &Options) -> Result<Modes> {
    let block = metric::block(&target.tape.paths()[..target.census.coordinates]);
    let cost = target.cost() * (100 + 4 * block.len()) + 20 * block.len().pow(3);
    let scout = |number: usize| Camp::scout(number, target, &block, &mut generator(number, options));
    let count = (SCOUTING_WORK / cost).clamp(SCOUTS[0], SCOUTS[1]);
    let found: Vec<_> = stack::on_all_cores(|| (0..count).into_par_iter().filter_map(scout).collect());
    Modes::of(found).ok_or_else(|| {
        Error::new(ErrorKind::Limit, "`nuts` finds no start that meets the observations")
            .help("use `--engine mh`, which searches longer")
    })
}

fn default_draws(running: &[Chain], target: &Target, results: usize) -> usize {
    let steps = running.iter().map(|chain| chain.steps_per_draw).sum::<f64>() / running.len() as f64;
    let cost = steps * target.cost() as f64 + (target.readout.cost() + SUMMARY_COST * results) as f64;
    let within = |work: f64| (work / cost) as usize / 1_000 * 1_000;
    let most = if target.census.coordinates == 0 { INDEPENDENT_DRAWS } else { DRAWS[1] };
    let most = (limits::KEPT_VALUES / results.max(1)).clamp(DRAWS[0], most);
    within(DEFAULT_WORK).clamp(within(30.0 * DEFAULT_WORK).clamp(FEWEST_DRAWS, DRAWS[0]), most)
}

/// What the chains' own workings give cause to doubt, with what to do about it.
fn doubt(running: &mut [Chain], modes: &Modes, target: &Target) -> Option<(String, &'static str)> {
    let divergences: usize = running.iter().map(|chain| chain.divergences).sum();
    Some(if running.iter_mut().any(Chain::is_blurred) {
        (
            "the log density is lost in rounding".to_owned(),
            "centre or rescale the data; if the chains have run off to huge values, the posterior may be improper",
        )
    } else if divergences > 0 {
        let message = format!(
            "{divergences} of the trajectories diverged, so the chains may miss a narrow part of the posterior"
        );
        (message, "compare with `--engine mh`, or tighten the vaguest priors")
    } else if modes.has_unvisited(running.iter().flat_map(|chain| &chain.trail), &target.hierarchical) {
        ("the search for starts found a mode that no chain visits".to_owned(), "compare with `--engine mh`")
    } else {
        return None;
    })
}

pub(crate) fn sample(
    graph: &Graph,
    target: &Target,
    interface: &Interface,
    options: &Options,
) -> Result<Answer> {
    let chains =
        chains::lengths(options.samples.unwrap_or(DRAWS[0]).max(1), graph, interface, options)?.len();
    let (warm_up, done, expected) =
        (options.warm_up.unwrap_or(WARM_UP), AtomicUsize::new(0), AtomicUsize::new(DRAWS[0]));
    let on_draw = || {
        if let Some(progress) = &options.progress {
            let all = chains * warm_up + options.samples.unwrap_or(expected.load(Ordering::Relaxed));
            progress.report((done.fetch_add(1, Ordering::Relaxed) as f64 / all as f64).min(1.0));
        }
    };
    let warmed = |(number, camp): (usize, Camp)| {
        let mut chain = Chain::new(target, camp, generator(!number, options));
        chain.warm_up(warm_up, &on_draw);
        chain
    };
    let modes = modes(target, options).map_err(|error| error.at(interface.result_span))?;
    let mut running: Vec<_> =
        stack::on_all_cores(|| modes.starts(chains).into_par_iter().enumerate().map(warmed).collect());

    let total =
        options.samples.unwrap_or_else(|| default_draws(&running, target, graph.results.len())).max(1);
    expected.store(total, Ordering::Relaxed);
    let lengths = chains::lengths(total, graph, interface, options)?;
    let draw = |(chain, length): (&mut Chain, usize)| chain.draw(graph, length, &on_draw);
    let kept: Vec<_> = stack::on_all_cores(|| running.par_iter_mut().zip(lengths).map(draw).collect());
    let mut kept = kept.into_iter().collect::<Result<Vec<_>>>()?;
    if target.may_lose_mass {
        kept[0].losses.extend(mh::losses(graph, options));
    }

    let mut answer = chains::answer(Engine::Nuts, graph, interface, kept, options)?;
    answer.sweeps = Some((total + chains * warm_up) as u64);
    answer.warnings.extend(doubt(&mut running, &modes, target).map(|(message, help)| {
        Warning::new(WarningKind::NotConverged, interface.result_span, message, help)
    }));
    Ok(answer)
}

pub(super) fn compile_and_sample(graph: &Graph, interface: &Interface, options: &Options) -> Result<Answer> {
    sample(graph, &Target::new(graph).map_err(|error| error.at(interface.result_span))?, interface, options)
}
