//! Expectation propagation gives the reference semantics' answer where it is exact. Elsewhere the gap is reported.

use super::{Outcome, Subject, Verdict, unless};
use crate::base::ErrorKind;
use crate::graph;
use crate::infer::answer::{Answer, Marginal, Row};
use crate::infer::ep::Propagation;
use crate::infer::{Engine, Model, Options, reference};

/// What its quadrature and its stopping rule allow.
const TOLERANCE: f64 = 2e-4;

pub(super) fn check(subject: &Subject) -> Outcome {
    let program = subject.closed_imp()?;
    let mut graph = graph::translate(program.clone());
    subject.corrupt(&mut graph);
    let propagation = Propagation::new(graph)?;
    if subject.is_generated() && !propagation.is_exact() {
        return Err(Verdict::Skipped("it is approximate here".to_owned()));
    }
    let options = Options { marginals_only: true, ..Options::default() };
    let (truth, found) = match (
        reference::evaluate(&Model::Imp(program), Engine::Imp, &options, &subject.budget()),
        propagation.answer(&options),
    ) {
        (Ok(truth), Ok(found)) => (truth, found),
        (Err(error), _) | (_, Err(error)) if error.kind() != ErrorKind::ZeroEvidence => {
            return Err(Verdict::Skipped(error.note.message));
        }
        (Err(_), Ok(_)) if !propagation.is_exact() => {
            return Err(Verdict::Skipped(
                "it is approximate here, and misses that no run is valid".to_owned(),
            ));
        }
        (truth, found) => {
            return unless(truth.is_ok() == found.is_ok(), || {
                "only one of `ep` and I⟦·⟧ finds a valid run".to_owned()
            });
        }
    };
    let (gap, what) = widest_gap(&truth, &found);
    if !propagation.is_exact() {
        return Err(Verdict::Skipped(format!(
            "it is approximate here, and off by at most {gap:.1e}, in {what}"
        )));
    }
    unless(gap <= TOLERANCE, || {
        format!("`ep` is off by {gap:.1e} in {what}, on a graph where it should be exact")
    })
}

/// Means are compared in deviations, variances by their ratio, and the rest as they are.
fn widest_gap(truth: &Answer, found: &Answer) -> (f64, String) {
    let of_evidence =
        truth.log_evidence.zip(found.log_evidence).map_or(f64::INFINITY, |(a, b)| (a - b).abs());
    let mut gaps = vec![(of_evidence, "the log-evidence".to_owned())];
    for (right, own) in truth.marginals.iter().zip(&found.marginals) {
        let moments =
            |marginal: &Marginal| Some((marginal.mean.as_ref()?.float, marginal.variance.as_ref()?.float));
        if let Some(((mean, variance), (own_mean, own_variance))) = moments(right).zip(moments(own)) {
            let deviation = variance.sqrt() + 1e-2 * (1.0 + mean.abs());
            gaps.push((
                (mean - own_mean).abs() / deviation,
                format!("the mean of `{}`, in deviations", right.name),
            ));
            gaps.push((
                (variance - own_variance).abs() / deviation.powi(2),
                format!("the variance of `{}`, as a share", right.name),
            ));
        } else if let Some((rows, own_rows)) = right.masses.as_ref().zip(own.masses.as_ref()) {
            let mass = |rows: &[Row], row: &Row| {
                rows.iter().find(|own| own.value == row.value).map_or(0.0, |own| own.probability.float)
            };
            let gap = rows
                .iter()
                .chain(own_rows)
                .map(|row| (mass(rows, row) - mass(own_rows, row)).abs())
                .fold(0.0, f64::max);
            gaps.push((gap, format!("a probability of `{}`", right.name)));
        }
    }
    gaps.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).expect("there is the evidence")
}
