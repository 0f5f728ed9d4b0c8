//! Theorem 2: `A⟦M⟧ = pure (lift ρ) >>> I⟦C⟧ >>> pure λs. (restrict ρ s, p s)`, where `ρ ⊢ M ⇒ C, p`.

use super::outcome::{Outcome, alike, same};
use crate::check::subject::Subject;

pub(super) fn check(subject: &Subject) -> Outcome {
    let denoted = subject.denotation()?;
    let interpreted = subject.typed_imp().and_then(|_| subject.interpretation())?;
    same(("A⟦·⟧", denoted), ("I⟦·⟧", interpreted), |point| subject.describe(point))
}

pub(super) fn check_figures(subject: &Subject) -> Outcome {
    alike(("A⟦·⟧", subject.denotation_figures()), ("I⟦·⟧", subject.interpretation_figures()))
}
