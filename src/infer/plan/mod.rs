//! The plan of `auto`: which method each part of a model gets.
//!
//! The `division` finds the independent parts, and each is a `problem` with its `survey`. A `finite` one is solved
//! exactly, and `integration` predicts whether the oracle can finish any other. What is left goes to `approximate`,
//! and `merge` makes one answer. Work is counted and never timed, so the plan is the same on every machine.

mod approximate;
mod confirm;
mod division;
mod finite;
mod integration;
mod merge;
mod problem;
mod survey;

use super::answer::Answer;
use super::{Model, Options};
use crate::base::{Error, ErrorKind, Result};
use division::{Division, Part};
use integration::{Forecast, Purse, is_small};
use problem::{Problem, is_refusal, note};
use survey::{Survey, counted};

/// The parts that `--explain` goes into, and the results that it names for each.
const MOST_EXPLAINED: usize = 8;
const MOST_NAMED: usize = 4;
/// The oracle takes finite parts of up to this many operations in its stride.
const MOST_FINITE_OPERATIONS: usize = 60;

/// The answer to hold others against, which is never approximate.
pub(crate) fn by_the_oracle_first(model: &Model) -> Result<Answer> {
    let options = Options::default();
    Some(finite::enumerate(model, &options, 10))
        .filter(|outcome| !is_refusal(outcome))
        .unwrap_or_else(|| finite::solve(model, &options))
}

/// Only what is too large is approximated. What the oracle calls `unsupported`, such as a comparison that rounding
/// would decide, doubles could only guess at.
fn is_too_large(outcome: &Result<Answer>) -> bool {
    outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit)
}

/// If every engine declines, the reason is that of the accurate ones.
fn approximately(problem: &Problem, reason: Error, options: &Options) -> Result<Answer> {
    Some(approximate::solve(problem, options)).filter(|outcome| !is_refusal(outcome)).unwrap_or(Err(reason))
}

fn heading(division: &Division, part: &Part, survey: &Survey) -> String {
    let mut names: Vec<_> = part
        .components
        .iter()
        .take(MOST_NAMED)
        .map(|component| format!("`{}`", division.components[*component].name))
        .collect();
    names.extend(
        (part.components.len() > MOST_NAMED).then(|| format!("{} more", part.components.len() - MOST_NAMED)),
    );
    format!(
        "For {}, with {survey}:",
        if names.is_empty() { "the evidence alone".to_owned() } else { names.join(", ") }
    )
}

/// The finite parts go together, since elimination keeps them apart by itself.
fn in_parts(
    division: &Division,
    parts: Vec<(Part, Survey)>,
    has_failed: bool,
    options: &Options,
) -> Result<Answer> {
    let (finite, mut others): (Vec<_>, Vec<_>) =
        parts.into_iter().partition(|(_, survey)| survey.is_finite());
    // The smallest are solved first, so that one large part cannot use up the steps of the rest.
    others.sort_by_key(|(_, survey)| std::cmp::Reverse(survey.operations));
    let mut waiting: Vec<Vec<Part>> = others.into_iter().map(|(part, _)| vec![part]).collect();
    let finite = finite.into_iter().map(|(part, _)| part);
    match has_failed && waiting.is_empty() {
        true => waiting.extend(finite.map(|part| vec![part])),
        false => waiting.extend(Some(finite.collect::<Vec<_>>()).filter(|group| !group.is_empty())),
    }
    let (mut solved, mut left, mut last_failure) = (Vec::new(), Vec::new(), None);
    let mut purse = Purse::new();
    let quiet = Options { journal: None, ..options.clone() };
    while let Some(group) = waiting.pop() {
        let part = Part::joined(&group);
        let problem = Problem::part(division.cut(&part));
        if solved.len() + left.len() == MOST_EXPLAINED {
            note(options, || format!("And likewise for {} more.", waiting.len() + 1));
        }
        let options = if solved.len() + left.len() < MOST_EXPLAINED { options } else { &quiet };
        note(options, || heading(division, &part, &problem.survey));
        let outcome = match problem.survey.is_finite() {
            true => finite::solve(&problem.model, options),
            false => purse.integrate(&problem, &Forecast::of(&problem), options),
        };
        match outcome {
            _ if is_too_large(&outcome) && group.len() > 1 => {
                waiting.extend(group.into_iter().map(|part| vec![part]))
            }
            Err(error) if error.kind() == ErrorKind::Limit => {
                left.push(part);
                last_failure = Some((problem, error));
            }
            outcome => solved.push((part, outcome?)),
        }
    }
    if let Some((last, reason)) = last_failure {
        let part = Part::joined(&left);
        let problem = if left.len() > 1 { Problem::part(division.cut(&part)) } else { last };
        note(options, || {
            format!("What is left is approximated. {}", heading(division, &part, &problem.survey))
        });
        solved.push((part, approximately(&problem, reason, options)?));
    }
    Ok(merge::merged(division, solved, options))
}

pub(super) fn evaluate(model: &Model, options: &Options) -> Result<Answer> {
    if options.needs_draws {
        return model.as_program(options, &|model, options| {
            approximate::draw(&Problem::whole(model, &*model.to_imp()?), options)
        });
    }
    // The commonest case needs no analysis, and on a large model that would cost as much as the answer.
    let is_finite = match model {
        Model::Fun(program) => program.is_finite(),
        Model::Imp(program) => Survey::of(&program.body, &program.interface.types).is_finite(),
        Model::Network(_) => true,
    };
    let mut failure = None;
    if is_finite {
        note(options, || "For the whole model:".to_owned());
        match finite::solve(model, options) {
            outcome if is_too_large(&outcome) && !matches!(model, Model::Network(_)) => {
                failure = outcome.err()
            }
            outcome => return outcome,
        }
    }
    let program = model.to_imp()?;
    let (whole, (division, parts)) = (Problem::whole(model, &program), Division::of(&program));
    let surveyed = |part: Part| {
        let survey = Survey::of(
            part.statements.iter().map(|position| &program.body[*position]),
            &program.interface.types,
        );
        (!part.statements.is_empty() || !part.components.is_empty()).then_some((part, survey))
    };
    let parts: Vec<_> = parts.into_iter().filter_map(surveyed).collect();
    let count = parts.iter().filter(|(_, survey)| !survey.is_finite() || survey.finite > 0).count();
    if !is_finite {
        let finite_operations: usize =
            parts.iter().filter(|(_, survey)| survey.is_finite()).map(|(_, survey)| survey.operations).sum();
        let are_easy = finite_operations <= MOST_FINITE_OPERATIONS
            && parts.iter().all(|(_, survey)| survey.is_finite() || is_small(survey));
        let forecast =
            if count > 1 { are_easy.then(Forecast::of_small_parts) } else { Some(Forecast::of(&whole)) };
        if let Some(forecast) = forecast {
            note(options, || format!("For the whole model, with {}:", whole.survey));
            match Purse::new().integrate(&whole, &forecast, options) {
                outcome if is_too_large(&outcome) => failure = outcome.err(),
                outcome => return outcome,
            }
        }
    }
    match failure {
        Some(reason) if count <= 1 => approximately(&whole, reason, options),
        _ => {
            note(options, || {
                format!(
                    "The model has {}. Any that are finite go together.",
                    counted(count, "independent part")
                )
            });
            in_parts(&division, parts, failure.is_some(), options)
        }
    }
}
