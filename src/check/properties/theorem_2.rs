//! Theorem 2: `A⟦M⟧ = pure (lift ρ) >>> I⟦C⟧ >>> pure λs. (restrict ρ s, p s)`, where `ρ ⊢ M ⇒ C, p`.

use super::{Outcome, Subject, same};
use crate::imp::lifetimes;

pub(super) fn check(subject: &Subject) -> Outcome {
    let (denoted, program) = (subject.denotation()?, subject.typed_imp()?);
    let interpreted = subject.interpret(program, &lifetimes::shortest(program))?;
    same(("A⟦·⟧", denoted), ("I⟦·⟧", &interpreted), |point| subject.describe(point))
}
