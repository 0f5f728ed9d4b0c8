//! Every semantics starts from the core program, so that is checked against the source it came from.

use super::outcome::{Outcome, same};
use crate::base::Value;
use crate::check::direct;
use crate::check::subject::Subject;

pub(super) fn check(subject: &Subject) -> Outcome {
    let (stages, budget) = (subject.fun()?, subject.budget());
    let declarations = || stages.typed.data.iter().map(|(_, declaration)| declaration);
    let given = subject.conditions.data.values(declarations())?;
    let direct = subject.pointwise(|inputs| {
        let mut free = inputs.iter();
        let values: Vec<_> =
            given.iter().filter_map(|value| value.as_ref().or_else(|| free.next())).collect();
        let input = |name: &str| {
            declarations().position(|own| &*own.name == name).map_or(Value::Unit, |at| values[at].clone())
        };
        direct::measure(&stages.syntax, &stages.typed, &stages.core.result_type, &input, &budget)
    })?;
    same(("the source run directly", &direct), ("the core program", subject.denotation()?), |point| {
        subject.describe(point)
    })
}
