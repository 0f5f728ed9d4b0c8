//! The No-U-Turn sampler gives the means and the probabilities of the reference semantics, within its errors.

use super::outcome::{Outcome, Verdict, both};
use crate::base::{ErrorKind, WarningKind};
use crate::check::comparison::{Comparison, Difference, Pair};
use crate::check::figures::{Figure, Figures, rounded};
use crate::check::subject::Subject;
use crate::infer::{Engine, Model, Options, nuts, reference};

/// The draws of a first run. A difference counts only if a second and longer one shows one too.
const DRAWS: [usize; 2] = [1_200, 24_000];
const WARM_UP: [usize; 2] = [100, 1_000];
const MOST_ERRORS: f64 = 6.0;

fn agrees(pair: &Pair) -> bool {
    let has_error = pair.found.error.is_some();
    match pair.figure {
        Figure::Mean if has_error => {
            pair.is_within((MOST_ERRORS - 1.0) * pair.error() + 1e-12 * pair.mean().abs())
        }
        Figure::Mass(_) | Figure::Constructor(_) => pair.is_within((MOST_ERRORS - 1.0) * pair.error() + 1e-3),
        _ => true,
    }
}

pub(super) fn check(subject: &Subject) -> Outcome {
    let program = subject.closed_imp()?;
    let (graph, target) = subject.target(&program)?;
    let (model, mut truth) = (Model::Imp(program.clone()), None);
    let mut difference = String::new();
    for run in 0..2 {
        let (samples, warm_up, seed) =
            (Some(DRAWS[run]), Some(WARM_UP[run]), subject.conditions.seed + run as u64 % 2);
        let options = Options { samples, warm_up, seed, marginals_only: true, ..Options::default() };
        let found = nuts::sample(&graph, &target, &program.interface, &options)?;
        if !found.has_converged() {
            return Err(Verdict::Skipped("it warns that it has not converged".to_owned()));
        }
        let truth = truth
            .get_or_insert_with(|| reference::evaluate(&model, Engine::Imp, &options, &subject.budget()));
        if truth.as_ref().is_err_and(|error| error.kind() == ErrorKind::Undefined) {
            return Err(Verdict::Skipped("it misses that there is no finite measure".to_owned()));
        }
        let (truth, found) = both(("I⟦·⟧", truth.clone()), ("`nuts`", Ok(found)))?;
        if truth.warnings.iter().any(|warning| warning.kind() == WarningKind::MixedObservation) {
            return Err(Verdict::Skipped("the program adds a mass to a density".to_owned()));
        }
        let [truth, found] = [&truth, &found].map(|answer| Figures::of_answer(answer, rounded));
        let comparison = Comparison::of(&truth, &found);
        let Some(Difference { what, values: [a, b], .. }) =
            comparison.pairs.iter().find(|pair| !agrees(pair)).map(Pair::difference)
        else {
            return Ok(());
        };
        difference = format!("I⟦·⟧ gives {what} as {a}, and `nuts` as {b}");
    }
    Err(Verdict::Failed(difference))
}
