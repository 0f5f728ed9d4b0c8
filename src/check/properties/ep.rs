//! Expectation propagation gives the reference semantics' answer where it is exact. Elsewhere the gap is reported.

use super::outcome::{Outcome, Verdict, both, judge, unless};
use crate::base::{ErrorKind, Result};
use crate::check::comparison::{Comparison, Pair};
use crate::check::figures::{Figure, Figures, rounded};
use crate::check::subject::Subject;
use crate::graph;
use crate::infer::answer::Answer;
use crate::infer::ep::{Exactness, Propagation};
use crate::infer::{Engine, Model, Options, reference};

/// What its quadrature and its stopping rule allow.
const TOLERANCE: f64 = 2e-4;
/// A smaller probability is compared as if it were this one, since a count is listed only so far.
const LEAST_MASS: f64 = 1e-10;
/// The oracle is slow to find quantiles, so they are compared only in a given program with at most this many parts.
const MOST_WITH_QUANTILES: usize = 2;

fn approximate(remark: &str) -> Verdict {
    Verdict::Skipped(format!("it is approximate here{remark}"))
}

/// `None` if no run is valid.
fn figures(outcome: Result<Answer>) -> Result<Option<Figures>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::ZeroEvidence => Ok(None),
        answer => {
            let mut figures = Figures::of_answer(&answer?, rounded);
            figures.whole.readings.remove(&Figure::Evidence);
            Ok(Some(figures))
        }
    }
}

/// Means are compared in deviations and variances by their ratio, as probabilities are, at any scale.
/// `is_coarse` allows more, since the width that stands in for a point does not shrink with it.
fn unit(pair: &Pair, is_coarse: bool) -> f64 {
    let has_scale = !is_coarse && pair.part.get(&Figure::Variance).is_some();
    let least = if has_scale { 1e-6 * pair.mean().abs() } else { 1e-2 * (1.0 + pair.mean().abs()) };
    match pair.figure {
        Figure::Mean => pair.deviation() + least,
        Figure::Variance => (pair.deviation() + least).powi(2),
        Figure::Mass(_) | Figure::Constructor(_) if !is_coarse => pair.truth.float.max(LEAST_MASS),
        _ => 1.0,
    }
}

/// Each quantile that both give, in units of the distance between the outermost.
fn same_quantiles(truth: &Answer, found: &Answer) -> Outcome {
    for (truth, found) in truth.marginals.iter().zip(&found.marginals) {
        let Some((a, b)) = truth.spread.as_ref().zip(found.spread.as_ref()) else { continue };
        let values = || a.quantiles.iter().map(|(_, value)| value.float);
        let width = values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min);
        for ((level, a), (_, b)) in a.quantiles.iter().zip(&b.quantiles) {
            let allowed = a.error.unwrap_or(f64::INFINITY) + TOLERANCE * (width + 1e-6 * a.float.abs());
            unless((a.float - b.float).abs() <= allowed, || {
                format!(
                    "the {level} quantile of `{}` is {} by I⟦·⟧, but {} by `ep`",
                    truth.name, a.float, b.float
                )
            })?;
        }
    }
    Ok(())
}

pub(super) fn check(subject: &Subject) -> Outcome {
    let program = subject.closed_imp()?;
    let mut graph = graph::translate(program.clone());
    subject.corrupt(&mut graph);
    let propagation = Propagation::new(graph)?;
    let is_exact = propagation.exactness != Exactness::None;
    if subject.is_generated() && !is_exact {
        return Err(approximate(""));
    }
    let has_few_parts = program.interface.components().len() <= MOST_WITH_QUANTILES;
    let bins = (propagation.is_exact() && has_few_parts && !subject.is_generated()).then_some(1);
    let options = Options { marginals_only: true, bins, ..Options::default() };
    let truth = reference::evaluate(&Model::Imp(program), Engine::Imp, &options, &subject.budget());
    let solution = propagation.solve(&options);
    if solution.as_ref().is_ok_and(|solution| solution.is_too_narrow) {
        return Err(Verdict::Skipped("it warns that a belief is too narrow for doubles".to_owned()));
    }
    let has_point = solution.as_ref().is_ok_and(|solution| solution.has_point);
    let unit = |pair: &Pair| unit(pair, has_point || !is_exact);
    if let (Ok(truth), Ok(solution)) = (&truth, &solution) {
        same_quantiles(truth, &solution.answer)?;
    }
    let (truth, found) = (figures(truth), figures(solution.map(|solution| solution.answer)));
    if !is_exact && found.is_ok() && truth.as_ref().is_err_and(|error| error.kind() == ErrorKind::Undefined) {
        return Err(approximate(", and misses that there is no finite measure"));
    }
    let (truth, found) = match both(("I⟦·⟧", truth), ("`ep`", found))? {
        (Some(truth), Some(found)) => (truth, found),
        (None, Some(_)) if !is_exact => {
            return Err(approximate(", and misses that no run is valid"));
        }
        (truth, found) => {
            return unless(truth.is_some() == found.is_some(), || {
                "only one of `ep` and I⟦·⟧ finds a valid run".to_owned()
            });
        }
    };
    if is_exact {
        unless(found.whole.get(&Figure::LogEvidence).is_some(), || {
            "`ep` gives no evidence, on a graph where it should be exact".to_owned()
        })?;
        return judge(("I⟦·⟧", &truth), ("`ep`", &found), |pair| pair.is_within(TOLERANCE * unit(pair)));
    }
    let comparison = Comparison::of(&truth, &found);
    let gaps = comparison.pairs.iter().map(|pair| (pair.gap() / unit(pair), pair));
    Err(match gaps.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs())) {
        Some((gap, pair)) if gap.is_nan() => Verdict::Failed(format!("`ep` gives {} as NaN", pair.what())),
        Some((gap, pair)) => approximate(&format!(", and off by at most {gap:.1e}, in {}", pair.what())),
        None => approximate(""),
    })
}
