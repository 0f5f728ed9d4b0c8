//! The exact methods, for a model whose samples are all finite.

use super::problem::{is_refusal, note, noted};
use crate::base::budget::Budget;
use crate::base::{ErrorKind, Result, limits};
use crate::infer::answer::Answer;
use crate::infer::exact::{Context, Numbers};
use crate::infer::run::{context, eliminate};
use crate::infer::{Engine, Model, Options, reference};

/// The reference semantics that takes the model as it is.
pub(super) fn semantics(model: &Model) -> Engine {
    if matches!(model, Model::Imp(_)) { Engine::Imp } else { Engine::Oracle }
}

/// Within one in so many parts of the usual limits.
pub(super) fn enumerate(model: &Model, options: &Options, parts: usize) -> Result<Answer> {
    let budget = Budget::new(limits::SUPPORT / parts, limits::REFERENCE_STEPS / parts as u64);
    model
        .as_program(options, &|model, options| reference::evaluate(model, semantics(model), options, &budget))
}

/// Elimination predicts its own cost. Where that is too high the states may still be few, as when many variables
/// follow from a few samples, and only going through them shows it.
pub(super) fn solve(model: &Model, options: &Options) -> Result<Answer> {
    let eliminate = |context: &Context, reason: &str| {
        note(options, || format!("  Use `exact`, {reason}."));
        noted(options, eliminate(model, options, Numbers::Best, context))
    };
    let enumerate = |parts: usize, reason: &str| {
        note(options, || {
            format!(
                "  Use `{}` on up to {} states, {reason}.",
                semantics(model),
                limits::grouped(limits::SUPPORT / parts)
            )
        });
        noted(options, enumerate(model, options, parts))
    };
    let answered = |outcome: Result<Answer>| Some(outcome).filter(|outcome| !is_refusal(outcome));
    let hurried = Context { is_hurried: !matches!(model, Model::Network(_)), ..context(options) };
    let mut outcome = eliminate(&hurried, "since every sample is finite");
    if hurried.gave_up.get() {
        outcome = answered(enumerate(25, "since the tables are slow to fill or to multiply"))
            .unwrap_or_else(|| eliminate(&context(options), "this time up to its own limits"));
    }
    match outcome.as_ref().map_err(|error| error.kind()) {
        _ if matches!(model, Model::Network(_)) => outcome,
        Err(ErrorKind::Unsupported) => enumerate(1, "since it keeps irrational numbers by name"),
        Err(ErrorKind::Limit) => answered(enumerate(5, "in case they are few")).unwrap_or(outcome),
        _ => outcome,
    }
}
