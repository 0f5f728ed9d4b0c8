//! Runs the reference semantics as engines.

use std::cell::RefCell;

use super::answer::Answer;
use super::diagnosis::{Diagnosis, Ending};
use super::{Engine, Options};
use crate::base::budget::Budget;
use crate::base::{Constant, Numbered, Result, Value};
use crate::fun::core::{Expr, Statement};
use crate::fun::oracle::{Oracle, State, scalar, scalars};
use crate::fun::{Program, lifetimes};
use crate::measure::{Finite, Rationals, pure};

pub(super) fn evaluate(program: &Program, options: &Options) -> Result<Answer> {
    let (measure, diagnosis) = watched_oracle(program)?;
    if measure.is_empty() {
        return Err(diagnosis.zero_evidence());
    }
    let components = program.naming.components(&program.result_type, &program.result_shape());
    let mut answer = Answer::exact(
        Engine::Oracle,
        program.result_type.clone(),
        components,
        &measure,
        !options.marginals_only,
    );
    answer.warnings = program.warnings.iter().cloned().chain(diagnosis.warnings()).collect();
    Ok(answer)
}

/// The oracle's measure, and what it shows on the way.
fn watched_oracle(program: &Program) -> Result<(Finite<Value>, Diagnosis)> {
    let diagnosis = RefCell::new(Diagnosis::default());
    let watcher = |statement: &Statement, measure: &Finite<State<Constant>>| {
        let mut endings = measure.iter().filter_map(|(state, _)| ending(program, &statement.expr, state));
        // A score may be 0 in one state and negative in another, and the second must not go unreported.
        let Some(first) = endings.next() else { return };
        let lost = if first == Ending::ZeroScore {
            endings.find(|ending| *ending != Ending::ZeroScore)
        } else {
            None
        };
        diagnosis.borrow_mut().record(statement.variable.index(), statement.span, lost.unwrap_or(first));
    };
    let lifetimes = lifetimes::shortest(program);
    let oracle = Oracle { program, lifetimes: &lifetimes, watcher: Some(&watcher) };
    let measures = Rationals::within(Budget::default().for_width(lifetimes.widest));
    let measure = (oracle.block(&program.body) >> pure(|(_, result)| result))
        .apply(&measures, Finite::dirac(State::empty()))?;
    Ok((measure, diagnosis.take()))
}

fn ending(program: &Program, expr: &Expr, state: &State<Constant>) -> Option<Ending> {
    match expr {
        Expr::Apply(operator, operands) if operator.is_partial() => {
            Ending::of_operator(*operator, &scalars(operands, state))
        }
        Expr::Sample(family, parameters) => Ending::of_sample(*family, &scalars(parameters, state)),
        Expr::Index(parts) => Ending::of_index(&scalar(&parts.1, state), program.length(&parts.0)),
        Expr::Observe(subject) => Ending::of_observation(&scalar(subject, state)),
        Expr::Score(weight) => Ending::of_score(&scalar(weight, state)),
        _ => None,
    }
}
