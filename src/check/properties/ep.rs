//! Expectation propagation gives the reference semantics' answer where it is exact. Elsewhere the gap is reported.

use super::outcome::{Outcome, Verdict, both, judge, unless};
use crate::base::{ErrorKind, Result};
use crate::check::comparison::{Comparison, Pair};
use crate::check::figures::{Figure, Figures, rounded};
use crate::check::subject::Subject;
use crate::graph;
use crate::infer::answer::Answer;
use crate::infer::ep::{Propagation, TOO_NARROW};
use crate::infer::{Engine, Model, Options, reference};

/// What its quadrature and its stopping rule allow.
const TOLERANCE: f64 = 2e-4;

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

/// Means are compared in deviations, variances by their ratio, and the rest as they are.
fn unit(pair: &Pair) -> f64 {
    let deviation = pair.deviation() + 1e-2 * (1.0 + pair.mean().abs());
    match pair.figure {
        Figure::Mean => deviation,
        Figure::Variance => deviation.powi(2),
        _ => 1.0,
    }
}

pub(super) fn check(subject: &Subject) -> Outcome {
    let program = subject.closed_imp()?;
    let mut graph = graph::translate(program.clone());
    subject.corrupt(&mut graph);
    let propagation = Propagation::new(graph)?;
    if subject.is_generated() && !propagation.is_exact() {
        return Err(approximate(""));
    }
    let options = Options { marginals_only: true, ..Options::default() };
    let truth = figures(reference::evaluate(&Model::Imp(program), Engine::Imp, &options, &subject.budget()));
    let answer = propagation.answer(&options);
    if answer.iter().flat_map(|answer| &answer.warnings).any(|warning| warning.note.message == TOO_NARROW) {
        return Err(Verdict::Skipped(format!("it warns that {TOO_NARROW}")));
    }
    let found = figures(answer);
    if !propagation.is_exact()
        && found.is_ok()
        && truth.as_ref().is_err_and(|error| error.kind() == ErrorKind::Undefined)
    {
        return Err(approximate(", and misses that there is no finite measure"));
    }
    let (truth, found) = match both(("I⟦·⟧", truth), ("`ep`", found))? {
        (Some(truth), Some(found)) => (truth, found),
        (None, Some(_)) if !propagation.is_exact() => {
            return Err(approximate(", and misses that no run is valid"));
        }
        (truth, found) => {
            return unless(truth.is_some() == found.is_some(), || {
                "only one of `ep` and I⟦·⟧ finds a valid run".to_owned()
            });
        }
    };
    if propagation.is_exact() {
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
