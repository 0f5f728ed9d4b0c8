//! Runs the reference semantics as engines.

use super::answer::Answer;
use super::{Engine, Model, Options, diagnosis};
use crate::base::budget::Budget;
use crate::base::{Error, ErrorKind, Result, Value};
use crate::fun::runs;
use crate::imp::semantics::Interpreter;
use crate::measure::{Finite, Rationals};
use crate::{graph, imp};

/// The unnormalised measure of a closed model, by one of the reference semantics.
pub(crate) fn measure(model: &Model, engine: Engine) -> Result<Finite<Value>> {
    let closed = Finite::dirac(Vec::new());
    let joint = match (engine, model) {
        (Engine::Runs, Model::Fun(program)) => return runs::measure(program, &[], &Budget::default()),
        (Engine::Oracle | Engine::Auto, Model::Fun(program)) => program.transform(&closed)?,
        (Engine::Graph, _) => {
            graph::translate(model.to_imp()?.into_owned()).measure(&closed, &Budget::default())?
        }
        (Engine::Imp | Engine::Auto, _) => {
            let program = model.to_imp()?;
            let lifetimes = imp::lifetimes::shortest(&program);
            let measures = Rationals::within(Budget::default().for_width(lifetimes.widest));
            Interpreter { program: &program, lifetimes: &lifetimes, watcher: None }
                .program()
                .apply(&measures, closed)?
        }
        (Engine::Oracle | Engine::Runs, Model::Imp(_)) => {
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("`{engine}` is a semantics of Fun, and this is Imp"),
            )
            .help("use `--engine imp` or `--engine graph`"));
        }
    };
    Ok(joint.into_masses().map(|((_, result), mass)| (result, mass)).collect())
}

pub(super) fn evaluate(model: &Model, engine: Engine, options: &Options) -> Result<Answer> {
    let (measure, program) = (measure(model, engine)?, model.to_imp()?);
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
