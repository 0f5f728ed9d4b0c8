//! Incremental Metropolis-Hastings.
//!
//! `graph` is the program's dependency graph, and a `trace` is a run on it that `moves` change in place. A `chain`
//! sweeps with those and with those of `tuning` and `hubs`, and the `summary` of its draws is judged by `statistics`
//! and by what is known of the `moments`.

pub(crate) mod arithmetic;
mod chain;
mod doubles;
pub(crate) mod graph;
mod hubs;
mod moments;
pub(crate) mod moves;
mod range;
mod statistics;
mod summary;
pub(crate) mod trace;
mod tuning;
mod worklist;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::answer::{Accuracy, Answer, Marginal};
use super::diagnosis::{Diagnosis, Ending};
use super::draws::{Column, Draws};
use super::{Engine, Options};
use crate::base::{Error, ErrorKind, Result, Span, Warning, WarningKind, limits, stack};
use crate::imp::Program;
use chain::Chain;
use graph::{Graph, Id, Op};

const CHAINS: usize = 4;
/// The draws by default. A large program gets fewer, down to the least, so that it evaluates about this many nodes.
const DRAWS: [usize; 2] = [2_000, 40_000];
const DEFAULT_WORK: usize = 100_000_000;
/// The sweeps of each chain's warm-up are a quarter of its draws, within these bounds.
const WARM_UP: [usize; 2] = [400, 5_000];
/// Chains are taken to have converged up to this R-hat, and from this effective sample size on.
const MOST_R_HAT: f64 = 1.01;
const LEAST_EFFECTIVE: f64 = 200.0;

struct Kept {
    /// For each location of the result.
    columns: Vec<Vec<f64>>,
    losses: Vec<Id>,
    /// A node at which the chain often met the edge of what doubles hold.
    edge: Option<Id>,
    /// Whether some sample changed its value.
    has_moved: bool,
}

fn generator(stream: usize, options: &Options) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(
        options.seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(stream as u64),
    )
}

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
        (vec![Vec::with_capacity(draws); graph.results.len()], chain.trace.slots.clone(), false);
    for _ in 0..draws {
        chain.sweep()?;
        on_sweep();
        has_moved = has_moved || chain.trace.slots != start;
        columns
            .iter_mut()
            .zip(&graph.results)
            .for_each(|(column, (_, node))| column.push(*chain.trace.value(*node) + 0.0));
    }
    let often = chain.edges.iter().filter(|(_, count)| **count as usize > 1 + draws / 1_000);
    Ok(Kept { columns, edge: often.map(|(node, _)| *node).min(), losses: chain.trace.losses, has_moved })
}

fn lost_mass(graph: &Graph, kept: &[Kept]) -> Diagnosis {
    let mut diagnosis = Diagnosis::default();
    for &id in kept.iter().flat_map(|own| &own.losses) {
        let requirement = match &graph.node(id).op {
            Op::Apply(operator) => operator.requirement(),
            Op::Sample(family) | Op::Density(family) => family.requirement(),
            Op::Select => "an index must be within its array".to_owned(),
            _ => "`score` needs a weight that is not negative".to_owned(),
        };
        diagnosis.record(
            0,
            graph.spans[id as usize],
            Ending::Lost(format!("{requirement}, which fails in some runs")),
        );
    }
    diagnosis
}

/// What is worst about the marginals, if that is cause for doubt.
fn doubt(marginals: &[Marginal], is_stuck: bool, draws: usize, place: Span) -> Option<Warning> {
    let judged = || marginals.iter().filter_map(|own| Some((&own.name, own.r_hat?, own.ess?)));
    // Among many marginals, one is bound to pass the bound by chance.
    let most_r_hat = 1.0 + (MOST_R_HAT - 1.0) * (1.0 + (marginals.len().max(1) as f64).log10());
    let message =
        match (judged().max_by(|a, b| a.1.total_cmp(&b.1)), judged().min_by(|a, b| a.2.total_cmp(&b.2))) {
            (Some((name, r_hat, _)), _) if r_hat > most_r_hat => {
                format!("the chains disagree on `{name}`: its R-hat is {r_hat:.2}")
            }
            (_, Some((name, _, size))) if size < LEAST_EFFECTIVE => {
                format!("`{name}` has an effective sample size of only {size:.0}")
            }
            _ if is_stuck => "no chain ever left the run that it had, so there may be others".to_owned(),
            _ if (draws as f64) < LEAST_EFFECTIVE => format!("{draws} draws are too few to judge"),
            _ => return None,
        };
    Some(Warning::new(
        WarningKind::NotConverged,
        place,
        message,
        "take more `--samples`, or loosen hard observations with some noise",
    ))
}

pub(super) fn evaluate(program: &Program, options: &Options) -> Result<Answer> {
    let (graph, interface) = (Graph::new(program)?, &program.interface);
    let total =
        options.samples.unwrap_or((DEFAULT_WORK / graph.nodes.len().max(1)).clamp(DRAWS[0], DRAWS[1])).max(1);
    let chains = options.chains.unwrap_or(CHAINS).clamp(1, total);
    if total.saturating_mul(graph.results.len().max(1)) > limits::KEPT_VALUES {
        let message =
            format!("the draws would hold more than {} numbers", limits::grouped(limits::KEPT_VALUES));
        return Err(Error::new(ErrorKind::Limit, message)
            .at(interface.result_span)
            .help("take fewer `--samples`, or return less"));
    }
    range::check_constants(&graph)?;
    started(&graph, 0, options)?;
    let lengths: Vec<_> = (0..chains).map(|chain| (total + chains - 1 - chain) / chains).collect();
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
    let mut kept = kept.into_iter().collect::<Result<Vec<_>>>()?;

    let columns = graph.results.iter().enumerate().map(|(position, (location, id))| {
        let chains = kept.iter_mut().map(|own| std::mem::take(&mut own.columns[position])).collect();
        (
            *location,
            Column { base: graph.node(*id).base, is_continuous: graph.node(*id).is_continuous, chains },
        )
    });
    let draws = Draws { columns: columns.collect(), result: interface.result.clone(), lengths };
    let parts: Vec<_> = interface.components().into_iter().zip(interface.result.components()).collect();
    let tails = moments::Tails::of(&graph);
    let marginal = |(component, pattern)| draws.marginal(component, pattern, &tails, options.bins);
    let marginals: Vec<_> = stack::on_all_cores(|| parts.into_par_iter().map(marginal).collect());
    let mut marginals =
        marginals.into_iter().collect::<Result<Vec<_>>>().map_err(|error| error.at(interface.result_span))?;
    draws.doubt_constants(&mut marginals);
    let is_stuck = !graph.sites.is_empty() && !kept.iter().any(|own| own.has_moved);
    let mut warnings: Vec<_> =
        interface.warnings.iter().cloned().chain(lost_mass(&graph, &kept).warnings()).collect();
    warnings.extend(kept.iter().find_map(|own| own.edge).map(|node| {
        Warning::new(
            WarningKind::NotConverged,
            graph.spans[node as usize],
            "likely runs pass the range of doubles here and are left out, so the answer may be off by more than its error",
            "use `--engine oracle`, or rewrite it, as `1 / (1 + exp (-x))` does `exp x / (1 + exp x)`",
        )
    }));
    warnings.extend(doubt(&marginals, is_stuck, total, interface.result_span));
    Ok(Answer {
        engine: Engine::Mh,
        accuracy: Accuracy::Approximate,
        evidence: None,
        log_evidence: None,
        log_evidence_error: None,
        posterior: if options.marginals_only { None } else { draws.rows(&interface.result)? },
        marginals,
        warnings,
        sweeps: Some((total + chains * (warm_up / 4 * 4)) as u64),
        draws: Some(Arc::new(draws)),
        ty: interface.result_type.clone(),
        names_states: false,
    })
}
