//! The choice of engine: the most accurate that can finish.

use super::answer::Answer;
use super::exact::{Context, Numbers};
use super::run::{context, eliminate, propagate, sample};
use super::{Engine, Model, Options, reference};
use crate::base::budget::Budget;
use crate::base::{ErrorKind, Result, WarningKind, limits};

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

/// The answer to hold others against, which is never approximate.
pub(crate) fn by_the_oracle_first(model: &Model) -> Result<Answer> {
    let options = Options::default();
    Some(enumerate(model, &options, 10))
        .filter(|outcome| !is_refusal(outcome))
        .unwrap_or_else(|| exactly(model, &options))
}

fn has_converged(answer: &Answer) -> bool {
    answer.warnings.iter().all(|warning| warning.kind() != WarningKind::NotConverged)
}

/// The first answer that has converged, or else any.
fn approximately(model: &Model, options: &Options) -> Result<Answer> {
    match propagate(model, options) {
        Ok(answer) if has_converged(&answer) => Ok(answer),
        Ok(answer) => Ok(sample(model, options).ok().filter(has_converged).unwrap_or(answer)),
        Err(error) if error.kind().is_refusal() => sample(model, options),
        Err(error) => Err(error),
    }
}

/// Only what is too large is approximated. What the oracle calls `unsupported`, such as a comparison that rounding
/// would decide, doubles could only guess at. If every engine declines, the reason is that of the accurate ones.
pub(super) fn choose(model: &Model, options: &Options) -> Result<Answer> {
    if matches!(model, Model::Fun(program) if program.inequalities() > MOST_INEQUALITIES) {
        return approximately(model, options);
    }
    match exactly(model, options) {
        Err(error) if error.kind() == ErrorKind::Limit && !matches!(model, Model::Network(_)) => {
            Some(approximately(model, options)).filter(|own| !is_refusal(own)).unwrap_or(Err(error))
        }
        outcome => outcome,
    }
}
