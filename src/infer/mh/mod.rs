//! Incremental Metropolis-Hastings.
//!
//! A `trace` is a run on the program's dependency graph, which `moves` change in place. A `chain` sweeps with those
//! and with those of `tuning` and `hubs`.

pub(crate) mod arithmetic;
mod chain;
mod doubles;
mod hubs;
pub(crate) mod moves;
pub(crate) mod trace;
mod tuning;
mod worklist;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::answer::Answer;
use super::chains::graph::Graph;
use super::chains::{self, Kept, generator, range};
use super::{Engine, Options};
use crate::base::{Result, stack};
use crate::imp::Program;
use chain::Chain;

/// The draws by default. A large program gets fewer, down to the least, so that it evaluates about this many nodes.
const DRAWS: [usize; 2] = [2_000, 40_000];
const DEFAULT_WORK: usize = 100_000_000;
/// The sweeps of each chain's warm-up are a quarter of its draws, within these bounds.
const WARM_UP: [usize; 2] = [400, 5_000];

fn started<'g>(graph: &'g Graph, stream: usize, options: &Options) -> Result<Chain<'g>> {
    let mut chain = Chain::new(graph, generator(stream, options));
    chain.start().map(|()| chain)
}

fn run_chain(
    graph: &Graph,
    number: usize,
    [warm_up, draws]: [usize; 2],
    options: &Options,
    on_sweep: &(dyn Fn() + Sync),
) -> Result<Kept> {
    // A chain that finds no valid run of its own starts from the one that was found first.
    let mut chain = started(graph, 1 + number, options).or_else(|_| started(graph, 0, options))?;
    chain.trace.arithmetic.rng = generator(!number, options);
    chain.reruns = options.reruns;
    chain.warm_up(warm_up, on_sweep)?;
    let (mut columns, start, mut has_moved) =
        (vec![Vec::with_capacity(draws); graph.results.len() + 1], chain.trace.slots.clone(), false);
    for _ in 0..draws {
        chain.sweep()?;
        on_sweep();
        has_moved = has_moved || chain.trace.slots != start;
        columns
            .iter_mut()
            .zip(&graph.results)
            .for_each(|(column, (_, node))| column.push(*chain.trace.value(*node) + 0.0));
        columns[graph.results.len()].push(chain.ln_density());
    }
    let often = chain.edges.iter().filter(|(_, count)| **count as usize > 1 + draws / 1_000);
    Ok(Kept {
        length: draws,
        columns,
        edge: often.map(|(node, _)| *node).min(),
        losses: chain.trace.losses,
        has_moved,
    })
}

pub(super) fn evaluate(program: &Program, options: &Options) -> Result<Answer> {
    let (graph, interface) = (Graph::new(program)?, &program.interface);
    let total =
        options.samples.unwrap_or((DEFAULT_WORK / graph.nodes.len().max(1)).clamp(DRAWS[0], DRAWS[1])).max(1);
    let lengths = chains::lengths(total, &graph, interface, options)?;
    range::check_constants(&graph)?;
    started(&graph, 0, options)?;
    let chains = lengths.len();
    let (warm_up, done) =
        (options.warm_up.unwrap_or((lengths[0] / 4).clamp(WARM_UP[0], WARM_UP[1])), AtomicUsize::new(0));
    let on_sweep = || {
        if let Some(progress) = &options.progress {
            progress.report(done.fetch_add(1, Ordering::Relaxed) as f64 / (total + chains * warm_up) as f64);
        }
    };
    let run =
        |(chain, draws): (usize, &usize)| run_chain(&graph, chain, [warm_up, *draws], options, &on_sweep);
    let kept: Vec<_> = stack::on_all_cores(|| lengths.par_iter().enumerate().map(run).collect());
    let kept = kept.into_iter().collect::<Result<Vec<_>>>()?;
    let sweeps = Some((total + chains * (warm_up / 4 * 4)) as u64);
    Ok(Answer { sweeps, ..chains::answer(Engine::Mh, &graph, interface, kept, options)? })
}
