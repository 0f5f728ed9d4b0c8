//! What the samplers share.
//!
//! `graph` is the program's dependency graph. The `summary` of the draws is judged by `statistics` and by what is
//! known of the `moments`.

pub(crate) mod graph;
mod moments;
pub(super) mod range;
mod statistics;
mod summary;

use std::sync::Arc;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::answer::{Accuracy, Answer, Marginal};
use super::diagnosis::{Diagnosis, Ending};
use super::draws::{Column, Draws};
use super::{Engine, Options};
use crate::base::{Error, ErrorKind, Result, Span, Warning, WarningKind, limits, stack};
use crate::imp::syntax::Interface;
use graph::{Graph, Id, Op};

const CHAINS: usize = 4;
/// Chains are taken to have converged up to this R-hat, and from this effective sample size on.
const MOST_R_HAT: f64 = 1.01;
const LEAST_EFFECTIVE: f64 = 200.0;

/// What one chain kept.
pub(super) struct Kept {
    pub length: usize,
    /// For each location of the result.
    pub columns: Vec<Vec<f64>>,
    /// The nodes at which some run left an operation's domain.
    pub losses: Vec<Id>,
    /// A node at which the chain often met the edge of what doubles hold.
    pub edge: Option<Id>,
    /// Whether some sample changed its value.
    pub has_moved: bool,
}

pub(super) fn generator(stream: usize, options: &Options) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(
        options.seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(stream as u64),
    )
}

/// How many of the draws each chain keeps.
pub(super) fn lengths(
    total: usize,
    graph: &Graph,
    interface: &Interface,
    options: &Options,
) -> Result<Vec<usize>> {
    let chains = options.chains.unwrap_or(CHAINS).clamp(1, total);
    if total.saturating_mul(graph.results.len().max(1)) > limits::KEPT_VALUES {
        let message =
            format!("the draws would hold more than {} numbers", limits::grouped(limits::KEPT_VALUES));
        return Err(Error::new(ErrorKind::Limit, message)
            .at(interface.result_span)
            .help("take fewer `--samples`, or return less"));
    }
    Ok((0..chains).map(|chain| (total + chains - 1 - chain) / chains).collect())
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

pub(super) fn answer(
    engine: Engine,
    graph: &Graph,
    interface: &Interface,
    mut kept: Vec<Kept>,
    options: &Options,
) -> Result<Answer> {
    let lengths: Vec<_> = kept.iter().map(|chain| chain.length).collect();
    let total = lengths.iter().sum();
    let columns = graph.results.iter().enumerate().map(|(position, (location, id))| {
        let chains = kept.iter_mut().map(|chain| std::mem::take(&mut chain.columns[position])).collect();
        (
            *location,
            Column { base: graph.node(*id).base, is_continuous: graph.node(*id).is_continuous, chains },
        )
    });
    let draws = Draws { columns: columns.collect(), result: interface.result.clone(), lengths };
    let parts: Vec<_> = interface.components().into_iter().zip(interface.result.components()).collect();
    let tails = moments::Tails::of(graph);
    let marginal = |(component, pattern)| draws.marginal(component, pattern, &tails, options.bins);
    let marginals: Vec<_> = stack::on_all_cores(|| parts.into_par_iter().map(marginal).collect());
    let mut marginals =
        marginals.into_iter().collect::<Result<Vec<_>>>().map_err(|error| error.at(interface.result_span))?;
    draws.doubt_constants(&mut marginals);
    let is_stuck = !graph.sites.is_empty() && !kept.iter().any(|chain| chain.has_moved);
    let mut warnings: Vec<_> =
        interface.warnings.iter().cloned().chain(lost_mass(graph, &kept).warnings()).collect();
    warnings.extend(kept.iter().find_map(|chain| chain.edge).map(|node| {
        Warning::new(
            WarningKind::NotConverged,
            graph.spans[node as usize],
            "likely runs pass the range of doubles here and are left out, so the answer may be off by more than its error",
            "use `--engine oracle`, or rewrite it, as `1 / (1 + exp (-x))` does `exp x / (1 + exp x)`",
        )
    }));
    warnings.extend(doubt(&marginals, is_stuck, total, interface.result_span));
    Ok(Answer {
        engine,
        accuracy: Accuracy::Approximate,
        evidence: None,
        log_evidence: None,
        log_evidence_error: None,
        posterior: if options.marginals_only { None } else { draws.rows(&interface.result)? },
        marginals,
        warnings,
        sweeps: None,
        draws: Some(Arc::new(draws)),
        ty: interface.result_type.clone(),
        names_states: false,
    })
}
