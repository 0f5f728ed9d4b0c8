//! Theorem 1: `A⟦M⟧` gives each value the total weight of the valid runs that end in it.

use super::outcome::{Outcome, same};
use crate::check::subject::Subject;
use crate::fun::runs;

pub(super) fn check(subject: &Subject) -> Outcome {
    let (program, budget) = (&subject.fun()?.core, subject.budget());
    let runs = subject.pointwise(|inputs| runs::measure(program, inputs, &budget))?;
    same(("the sum over runs", &runs), ("A⟦·⟧", subject.denotation()?), |point| subject.describe(point))
}
