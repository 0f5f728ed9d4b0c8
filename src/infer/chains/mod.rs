//! What the samplers share.
//!
//! `graph` is the program's dependency graph. The `summary` of the draws is judged by `statistics` and by what is
//! known of the `moments` and of the `leaps` that the draws may have missed.

pub(crate) mod graph;
mod leaps;
mod moments;
pub(crate) mod range;
pub(super) mod rounding;
mod statistics;
mod summary;

use std::sync::Arc;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::answer::{Accuracy, Answer, Marginal};
use super::diagnosis::{Diagnosis, Ending};
use super::draws::{Column, Draws};
use super::{Engine, Options};
use crate::base::{BaseType, Error, ErrorKind, Result, Span, Warning, WarningKind, limits, stack};
use crate::imp::pattern::Pattern;
use crate::imp::syntax::Interface;
use graph::{Graph, Id, Op};
use statistics::{Mixing, Scores};
use summary::{Outline, Summary};

const CHAINS: usize = 4;
/// Chains are taken to have converged up to this R-hat, and from this effective sample size on.
const MOST_R_HAT: f64 = 1.01;
const LEAST_EFFECTIVE: f64 = 200.0;
/// The density of the runs depends on every sample, even those that hardly matter, so only a clear gap counts.
const MOST_DENSITY_R_HAT: f64 = 1.1;

/// What one chain kept.
pub(super) struct Kept {
    pub length: usize,
    /// For each location of the result. A last one, if there is one more, holds the logarithm of each run's density.
    pub columns: Vec<Vec<f64>>,
    /// The nodes at which some run left an operation's domain.
    pub losses: Vec<Id>,
    /// A node at which the chain often met the edge of what doubles hold.
    pub edge: Option<Id>,
    /// A node at which rounding matters.
    pub blurred: Option<Id>,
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

/// What is worst about the draws, if that is cause for doubt.
fn doubt(summaries: &[Summary], density: Option<Mixing>, is_stuck: bool, draws: usize) -> Option<String> {
    let marginals = || summaries.iter().map(|summary| &summary.marginal);
    let worst = |badness: fn(&Marginal) -> Option<f64>| {
        let judged = marginals().filter_map(|marginal| Some((&marginal.name, badness(marginal)?)));
        judged.max_by(|a, b| a.1.total_cmp(&b.1))
    };
    // Among many marginals, one is bound to pass the bound by chance.
    let most_r_hat = 1.0 + (MOST_R_HAT - 1.0) * (1.0 + (summaries.len().max(1) as f64).log10());
    let too_few = |(_, negated): &(_, f64)| -negated < LEAST_EFFECTIVE;
    Some(if let Some((name, r_hat)) = worst(|it| it.r_hat).filter(|(_, r_hat)| *r_hat > most_r_hat) {
        format!("the chains disagree on `{name}`: its R-hat is {r_hat:.2}")
    } else if let Some((name, negated)) = worst(|it| Some(-it.ess?)).filter(too_few) {
        format!("`{name}` has an effective sample size of only {:.0}", -negated)
    } else if let Some((name, negated)) = worst(|it| Some(-it.ess_tail?)).filter(too_few) {
        format!("a tail of `{name}` has an effective sample size of only {:.0}", -negated)
    } else if let Some(Mixing { r_hat, .. }) = density.filter(|it| it.r_hat > MOST_DENSITY_R_HAT) {
        format!("the chains disagree on how probable their runs are: the R-hat of that is {r_hat:.2}")
    } else if is_stuck {
        "no chain ever left the run that it had, so there may be others".to_owned()
    } else if (draws as f64) < LEAST_EFFECTIVE {
        format!("{draws} draws are too few to judge")
    } else {
        return None;
    })
}

fn long_tail(summaries: &[Summary], place: Span) -> Option<Warning> {
    let name = &summaries.iter().find(|summary| summary.is_long_tailed)?.marginal.name;
    Some(Warning::new(
        WarningKind::NotConverged,
        place,
        format!("`{name}` has so long a tail that a few draws decide its moments"),
        "use its quantiles, or return its logarithm",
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
    let (total, scores) = (lengths.iter().sum(), Scores::new(&lengths));
    let mut take = |position: usize| -> Option<Vec<_>> {
        kept.iter_mut().map(|chain| chain.columns.get_mut(position).map(std::mem::take)).collect()
    };
    let densities = take(graph.results.len());
    let columns = graph.results.iter().enumerate().map(|(position, (location, id))| {
        let (node, chains) = (graph.node(*id), take(position).expect("each result has a column"));
        (*location, Column { base: node.base, is_continuous: node.is_continuous, chains })
    });
    let (columns, result) = (columns.collect(), interface.result.clone());
    let mut draws = Draws { columns, result, lengths, effective: total as f64 };

    let patterns = interface.result.components();
    let outline = |pattern: &&Pattern| {
        let column = &draws.columns[&pattern.locations()[0]];
        Outline::of(&column.chains, &scores, options.bins.filter(|_| column.base != BaseType::Bool))
    };
    let (outlines, density): (Vec<_>, _) = stack::on_all_cores(|| {
        let density = || Outline::of(densities.as_ref()?, &scores, None).mixing;
        rayon::join(|| patterns.par_iter().map(outline).collect(), density)
    });
    // Discrete results may be too coarse to show how well the chains mix, and then the density does.
    let of_results = outlines.iter().filter_map(|outline| outline.mixing);
    let has_continuous = draws.columns.values().any(|column| column.is_continuous);
    let mixings = of_results.chain(density.filter(|_| !has_continuous));
    draws.effective = mixings.map(|mixing| mixing.bulk).fold(draws.effective, f64::min);

    let (tails, locations) = (moments::Tails::of(graph), graph.results.iter().map(|result| result.0));
    let leaps: FxHashMap<_, _> = locations.zip(leaps::of_results(graph, &graph.weighed())).collect();
    let parts: Vec<_> = interface.components().into_iter().zip(patterns).zip(outlines).collect();
    let summary = |((component, pattern), outline): ((_, &Pattern), _)| {
        draws.summary(component, pattern, (outline, leaps[&pattern.locations()[0]]), &tails, &scores)
    };
    let summaries: Vec<_> = stack::on_all_cores(|| parts.into_par_iter().map(summary).collect());
    let summaries =
        summaries.into_iter().collect::<Result<Vec<_>>>().map_err(|error| error.at(interface.result_span))?;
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
    warnings.extend(kept.iter().filter_map(|chain| chain.blurred).min().map(|node| {
        Warning::new(
            WarningKind::NotConverged,
            graph.spans[node as usize],
            "rounding decides this in likely runs, so the answer may be off by more than its error",
            "use `--engine oracle`, or rewrite it so that no two nearly equal numbers are compared or subtracted",
        )
    }));
    let unsettled = doubt(&summaries, density, is_stuck, total).map(|message| {
        let help = "take more `--samples`, or loosen hard observations with some noise";
        Warning::new(WarningKind::NotConverged, interface.result_span, message, help)
    });
    warnings.extend(unsettled.or_else(|| long_tail(&summaries, interface.result_span)));
    Ok(Answer {
        engine,
        accuracy: Accuracy::Approximate,
        evidence: None,
        log_evidence: None,
        log_evidence_error: None,
        posterior: if options.marginals_only { None } else { draws.rows(&interface.result, &scores)? },
        marginals: summaries.into_iter().map(|summary| summary.marginal).collect(),
        warnings,
        sweeps: None,
        check: None,
        draws: Some(Arc::new(draws)),
        ty: interface.result_type.clone(),
        names_states: false,
    })
}
