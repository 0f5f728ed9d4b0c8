//! Incremental Metropolis-Hastings.
//!
//! A `trace` is a run on the program's dependency graph, which `moves` change in place. A `chain` sweeps with those
//! and with those of `tuning` and `hubs`. It starts where one of the `scouts` ended, and some of its runs are
//! audited for `rounding`.

pub(crate) mod arithmetic;
mod chain;
mod doubles;
mod hubs;
pub(crate) mod moves;
mod rounding;
mod scouts;
pub(crate) mod trace;
mod tuning;
mod worklist;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::answer::Answer;
use super::chains::graph::{Graph, Id};
use super::chains::{self, Kept, generator, range};
use super::{Engine, Options};
use crate::base::{Result, Warning, WarningKind, stack};
use crate::imp::Program;
use chain::Chain;
use rounding::Audit;
use scouts::Scout;

/// The draws by default. A large program gets fewer, down to the least, so that it evaluates about this many nodes.
const DRAWS: [usize; 2] = [2_000, 40_000];
const DEFAULT_WORK: usize = 100_000_000;
/// The sweeps of each chain's warm-up are a quarter of its draws, within these bounds.
const WARM_UP: [usize; 2] = [400, 5_000];
/// A chain audits about this many of its runs, and at most one in so many.
const AUDITS: usize = 256;
const LEAST_AUDIT_GAP: usize = 8;

/// Also gives a node at which rounding matters.
fn run_chain(
    graph: &Graph,
    (number, scout): (usize, Option<&Scout>),
    [warm_up, draws]: [usize; 2],
    options: &Options,
    on_sweep: &(dyn Fn() + Sync),
) -> Result<(Kept, Option<Id>)> {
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
    let (mut audit, audit_gap) = (Audit::new(graph), (draws / AUDITS).max(LEAST_AUDIT_GAP));
    for draw in 0..draws {
        chain.sweep()?;
        on_sweep();
        has_moved = has_moved || chain.trace.slots != start;
        columns
            .iter_mut()
            .zip(&graph.results)
            .for_each(|(column, (_, node))| column.push(*chain.trace.value(*node) + 0.0));
        columns[graph.results.len()].push(chain.ln_density());
        if draw.is_multiple_of(audit_gap) {
            audit.inspect(&chain.trace);
        }
    }
    let often = chain.edges.iter().filter(|(_, count)| **count as usize > 1 + draws / 1_000);
    let blurred = audit.verdict(graph, &columns);
    let kept = Kept {
        length: draws,
        columns,
        edge: often.map(|(node, _)| *node).min(),
        losses: chain.trace.losses,
        has_moved,
    };
    Ok((kept, blurred))
}

pub(super) fn evaluate(program: &Program, options: &Options) -> Result<Answer> {
    let (graph, interface) = (Graph::new(program)?, &program.interface);
    let total =
        options.samples.unwrap_or((DEFAULT_WORK / graph.nodes.len().max(1)).clamp(DRAWS[0], DRAWS[1])).max(1);
    let lengths = chains::lengths(total, &graph, interface, options)?;
    range::check_constants(&graph)?;
    let chains = lengths.len();
    let (warm_up, done) =
        (options.warm_up.unwrap_or((lengths[0] / 4).clamp(WARM_UP[0], WARM_UP[1])), AtomicUsize::new(0));
    let on_sweep = || {
        if let Some(progress) = &options.progress {
            progress.report(done.fetch_add(1, Ordering::Relaxed) as f64 / (total + chains * warm_up) as f64);
        }
    };
    let scouts =
        scouts::send(&Chain::started(&graph, 0, options)?, chains, total + chains * warm_up, options)?;
    let starts = scouts::furthest_apart(&scouts, chains);
    let run = |(chain, draws): (usize, &usize)| {
        run_chain(&graph, (chain, starts.get(chain).copied()), [warm_up, *draws], options, &on_sweep)
    };
    let runs: Vec<_> = stack::on_all_cores(|| lengths.par_iter().enumerate().map(run).collect());
    let (kept, blurred): (Vec<_>, Vec<_>) = runs.into_iter().collect::<Result<_>>()?;
    let ln_densities = kept.iter().flat_map(|chain| &chain.columns[graph.results.len()]).copied();
    let has_missed = scouts::have_found_more(&scouts, ln_densities);

    let mut answer = chains::answer(Engine::Mh, &graph, interface, kept, options)?;
    answer.sweeps = Some((total + chains * (warm_up / 4 * 4)) as u64);
    answer.warnings.extend(blurred.into_iter().flatten().min().map(|node| {
        Warning::new(
            WarningKind::NotConverged,
            graph.spans[node as usize],
            "rounding decides this in likely runs, so the answer may be off by more than its error",
            "use `--engine oracle`, or rewrite it so that no two nearly equal numbers are compared or subtracted",
        )
    }));
    if has_missed && answer.warnings.iter().all(|warning| warning.kind() != WarningKind::NotConverged) {
        answer.warnings.push(Warning::new(
            WarningKind::NotConverged,
            interface.result_span,
            "the search for starts found a wide region of low density, which the chains visit too seldom for its mass",
            "take many more `--samples`",
        ));
    }
    Ok(answer)
}
