//! The choice of engine: the most accurate that can finish.

use super::answer::Answer;
use super::exact::{Context, Numbers};
use super::{Engine, Model, Options, context, eliminate, evaluate, reference};
use crate::base::budget::Budget;
use crate::base::{ErrorKind, Result, limits};

/// The oracle would take seconds to find that a continuous program with more inequalities is beyond it.
const MOST_INEQUALITIES: usize = 1_000;

fn is_refusal(outcome: &Result<Answer>) -> bool {
    outcome.as_ref().is_err_and(|error| error.kind().is_refusal())
}

fn enumerate(model: &Model, options: &Options, share: usize) -> Result<Answer> {
    let engine = if matches!(model, Model::Imp(_)) { Engine::Imp } else { Engine::Oracle };
    let budget = Budget::new(limits::SUPPORT / share, limits::REFERENCE_STEPS / share as u64);
    model.as_program(options, &|model, options| reference::evaluate(model, engine, options, &budget))
}

/// A model with many variables but few states of them all is slow to eliminate and quick to enumerate.
/// So each method gets a short try and then a long one.
fn exactly(model: &Model, options: &Options) -> Result<Answer> {
    let eliminate = |context: &Context| eliminate(model, options, Numbers::Best, context);
    let enumerated =
        |share: usize| Some(enumerate(model, options, share)).filter(|outcome| !is_refusal(outcome));
    let hurried = Context { is_hurried: true, ..context(options) };
    let mut outcome = eliminate(&hurried);
    if is_refusal(&outcome) && hurried.gave_up.get() {
        outcome = enumerated(25).unwrap_or_else(|| eliminate(&context(options)));
    }
    match outcome.as_ref().map_err(|error| error.kind()) {
        _ if matches!(model, Model::Network(_)) => outcome,
        Err(ErrorKind::Unsupported) => enumerate(model, options, 1),
        Err(ErrorKind::Limit) => enumerated(5).unwrap_or(outcome),
        _ => outcome,
    }
}

/// If every engine declines, the reason given is that of the accurate ones.
pub(super) fn choose(model: &Model, options: &Options) -> Result<Answer> {
    let approximate = || evaluate(model, &Options { engine: Engine::Ep, ..options.clone() });
    if matches!(model, Model::Fun(program) if program.inequalities() > MOST_INEQUALITIES) {
        return approximate();
    }
    let outcome = exactly(model, options);
    if !is_refusal(&outcome) || matches!(model, Model::Network(_)) {
        return outcome;
    }
    Some(approximate()).filter(|own| !is_refusal(own)).unwrap_or(outcome)
}
