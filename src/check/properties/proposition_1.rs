//! Proposition 1: if `Γ ⊢ M : t`, `Σ ⊢ ρ : Γ` and `ρ ⊢ M ⇒ C, p`, then `Σ ⊢ C : Σ'` and `Σ, Σ' ⊢ p : t`.

use super::outcome::{Outcome, Verdict};
use crate::check::subject::Subject;
use crate::check::well_typed;

pub(super) fn check(subject: &Subject) -> Outcome {
    well_typed::fault(&subject.fun()?.core, &subject.imp)?.map_or(Ok(()), |fault| Err(Verdict::Failed(fault)))
}
