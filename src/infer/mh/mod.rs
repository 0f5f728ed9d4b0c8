//! Incremental Metropolis-Hastings.
//!
//! A `trace` is a run on the program's dependency graph, which `moves` change in place. A `chain` sweeps with those
//! and with those of `tuning` and `hubs`. It starts where one of the `scouts` ended.

pub(crate) mod arithmetic;
mod chain;
mod doubles;
mod hubs;
pub(crate) mod moves;
mod scouts;
pub(crate) mod trace;
mod tuning;
mod worklist;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::answer::Answer;
use super::chains::graph::{Graph, Id, Op};
use super::chains::rounding::Audit;
use super::chains::{self, Kept, generator};
use super::{Engine, Options};
use crate::base::{Result, Warning, WarningKind, stack};
use crate::imp::syntax::Interface;
use arithmetic::{Arithmetic, Weighed};
use chain::Chain;
use doubles::Doubles;
use scouts::Scout;
use trace::{Status, Trace};

/// The draws by default. A large program gets fewer, down to the least, so that it evaluates about this many nodes.
const DRAWS: [usize; 2] = [2_000, 40_000];
const DEFAULT_WORK: usize = 100_000_000;
/// The sweeps of each chain's warm-up are a quarter of its draws, within these bounds.
const WARM_UP: [usize; 2] = [400, 5_000];
/// The runs in which lost mass is looked for, on the same terms as the draws.
const PROBES: [usize; 2] = [20, 5_000];
const PROBING_WORK: usize = 1_000_000;

/// How the logarithm of a node's weight changes, given other inputs and, for a sample, another value.
fn ln_change(trace: &Trace<Doubles>, id: Id, inputs: &[f64], value: f64) -> f64 {
    let node = trace.graph.node(id);
    let weighed = match (&node.op, inputs) {
        (Op::Sample(family), _) => Doubles::density(node, *family, inputs, &value).ok(),
        (Op::Density(family), [parameters @ .., point]) => {
            Doubles::density(node, *family, parameters, point).ok()
        }
        (Op::Score, [weight]) => Some(Doubles::score(weight)),
        _ => None,
    };
    match weighed {
        Some(Weighed::Positive(weight)) => weight - trace.slots[id as usize].weight,
        Some(Weighed::Zero) => f64::NEG_INFINITY,
        // A chance of 1 that is nudged past it says nothing.
        _ => 0.0,
    }
}

fn run_chain(
    graph: &Graph,
    (number, scout): (usize, Option<&Scout>),
    [warm_up, draws]: [usize; 2],
    options: &Options,
    on_sweep: &(dyn Fn() + Sync),
) -> Result<Kept> {
    let mut chain = match scout {
        Some(scout) => scout.chain(graph, options)?,
        // A chain that finds no valid run of its own starts from the one that was found first.
        None => Chain::started(graph, 1 + number, options).or_else(|_| Chain::started(graph, 0, options))?,
    };
    chain.trace.arithmetic.rng = generator(!number, options);
    chain.reruns = options.reruns;
    chain.warm_up(warm_up, on_sweep)?;
    let (mut columns, start, mut has_moved) =
        (vec![Vec::with_capacity(draws); graph.results.len() + 1], chain.trace.slots.clone(), false);
    let mut audit = Audit::new(graph, draws);
    for draw in 0..draws {
        chain.sweep()?;
        on_sweep();
        has_moved = has_moved || chain.trace.slots != start;
        columns
            .iter_mut()
            .zip(&graph.results)
            .for_each(|(column, (_, node))| column.push(*chain.trace.value(*node) + 0.0));
        columns[graph.results.len()].push(chain.ln_density());
        if audit.wants(draw) {
            let trace = &chain.trace;
            let present =
                (0..graph.nodes.len() as Id).filter(|id| trace.slots[*id as usize].status != Status::Absent);
            audit.inspect(
                present,
                |id| *trace.value(id),
                |id, inputs, value| ln_change(trace, id, inputs, value),
            );
        }
    }
    let often = chain.edges.iter().filter(|(_, count)| **count as usize > 1 + draws / 1_000);
    Ok(Kept {
        blurred: audit.verdict(&columns),
        length: draws,
        columns,
        edge: often.map(|(node, _)| *node).min(),
        losses: chain.trace.losses,
        has_moved,
    })
}

pub(super) fn sample(graph: &Graph, interface: &Interface, options: &Options) -> Result<Answer> {
    let total =
        options.samples.unwrap_or((DEFAULT_WORK / graph.nodes.len().max(1)).clamp(DRAWS[0], DRAWS[1])).max(1);
    let lengths = chains::lengths(total, graph, interface, options)?;
    let chains = lengths.len();
    let (warm_up, done) =
        (options.warm_up.unwrap_or((lengths[0] / 4).clamp(WARM_UP[0], WARM_UP[1])), AtomicUsize::new(0));
    let on_sweep = || {
        if let Some(progress) = &options.progress {
            progress.report(done.fetch_add(1, Ordering::Relaxed) as f64 / (total + chains * warm_up) as f64);
        }
    };
    let scouts =
        scouts::send(&Chain::started(graph, 0, options)?, chains, total + chains * warm_up, options)?;
    let starts = scouts::furthest_apart(&scouts, chains);
    let run = |(chain, draws): (usize, &usize)| {
        run_chain(graph, (chain, starts.get(chain).copied()), [warm_up, *draws], options, &on_sweep)
    };
    let runs: Vec<_> = stack::on_all_cores(|| lengths.par_iter().enumerate().map(run).collect());
    let kept: Vec<_> = runs.into_iter().collect::<Result<_>>()?;
    let ln_densities = kept.iter().flat_map(|chain| &chain.columns[graph.results.len()]).copied();
    let has_missed = scouts::have_found_more(&scouts, ln_densities);

    let mut answer = chains::answer(Engine::Mh, graph, interface, kept, options)?;
    answer.sweeps = Some((total + chains * (warm_up / 4 * 4)) as u64);
    if has_missed && answer.has_converged() {
        answer.warnings.push(Warning::new(
            WarningKind::NotConverged,
            interface.result_span,
            "the search for starts found a wide region of low density, which the chains visit too seldom for its mass",
            "take many more `--samples`",
        ));
    }
    Ok(answer)
}

/// The nodes at which some runs from the prior leave an operation's domain.
pub(super) fn losses(graph: &Graph, options: &Options) -> Vec<Id> {
    let mut trace = Trace::new(graph, Doubles { rng: generator(0, options), severity: None });
    for _ in 0..(PROBING_WORK / graph.nodes.len().max(1)).clamp(PROBES[0], PROBES[1]) {
        trace.redraw_all();
        let is_valid = matches!(trace.propagate(false), Ok(Some(_)));
        trace.settle(is_valid);
    }
    trace.losses
}
