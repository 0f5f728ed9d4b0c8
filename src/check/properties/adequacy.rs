//! Theorem 2 of [IS]: `kernel(⟦M⟧_G) = ⟦M⟧`.

use super::outcome::{Outcome, same};
use crate::check::subject::Subject;

pub(super) fn check(subject: &Subject) -> Outcome {
    let (program, chains, budget) =
        (&subject.fun()?.core, subject.events()?.chains_to_returns(), subject.budget());
    let collapsed = subject.pointwise(|inputs| chains.kernel(&program.environment(inputs), &budget))?;
    same(("the kernel of the events", &collapsed), ("⟦·⟧", subject.kernel()?), |point| {
        subject.describe(point)
    })
}
