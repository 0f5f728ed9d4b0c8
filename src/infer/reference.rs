//! Runs the reference semantics as engines.

use super::answer::Answer;
use super::{Engine, Model, Options, continuous, diagnosis};
use crate::base::budget::Budget;
use crate::base::{Error, ErrorKind, Result, Value, limits};
use crate::fun::runs;
use crate::imp::semantics::Interpreter;
use crate::measure::{Finite, Rationals};
use crate::{events, imp};

/// The unnormalised measure of a closed model, by one of the reference semantics.
pub(crate) fn measure(model: &Model, engine: Engine, budget: &Budget) -> Result<Finite<Value>> {
    let closed = Finite::dirac(Vec::new());
    let joint = match (engine, model) {
        (Engine::Runs, Model::Fun(program)) => return runs::measure(program, &[], budget),
        (Engine::Oracle | Engine::Auto, Model::Fun(program)) => program.transform_within(&closed, budget)?,
        (Engine::Events, Model::Fun(program)) => {
            return events::Interpreter::new(program, budget)
                .program()?
                .kernel(&program.environment(&[]), budget);
        }
        (Engine::Graph, _) => model.to_graph()?.measure(&closed, budget)?,
        (Engine::Imp | Engine::Auto, _) => {
            let program = model.to_imp()?;
            let lifetimes = imp::lifetimes::shortest(&program);
            let measures = Rationals::within(budget.for_width(lifetimes.widest));
            Interpreter { program: &program, lifetimes: &lifetimes, watcher: None }
                .program()
                .apply(&measures, closed)?
        }
        _ => {
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("`{engine}` is a semantics of Fun, and this is Imp"),
            )
            .help("use `--engine imp` or `--engine graph`"));
        }
    };
    Ok(joint.into_masses().map(|((_, result), mass)| (result, mass)).collect())
}

fn has_densities(model: &Model, engine: Engine) -> bool {
    matches!((engine, model), (Engine::Imp | Engine::Graph, _) | (Engine::Oracle, Model::Fun(_)))
}

/// In fractions where those will do, and otherwise with densities.
pub(crate) fn evaluate(model: &Model, engine: Engine, options: &Options, budget: &Budget) -> Result<Answer> {
    let measure = match measure(model, engine, budget) {
        Err(error) if error.kind() == ErrorKind::Unsupported && has_densities(model, engine) => {
            return continuous::evaluate(model, engine, options, &budget.renewed(), limits::DRAFT_STEPS);
        }
        finite => finite?,
    };
    let program = model.to_imp()?;
    let diagnosis = diagnosis::diagnose(&program, measure.is_empty())?;
    if measure.is_empty() {
        return Err(diagnosis.zero_evidence());
    }
    let interface = &program.interface;
    let mut answer = Answer::exact(
        engine,
        interface.result_type.clone(),
        interface.components(),
        &measure,
        !options.marginals_only,
    );
    answer.warnings = interface.warnings.iter().cloned().chain(diagnosis.warnings()).collect();
    Ok(answer)
}
