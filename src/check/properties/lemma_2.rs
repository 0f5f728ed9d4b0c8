//! Lemma 2: if `Γ ⊢ M : t`, then `A⟦M⟧` takes measures on `S⟨Γ⟩` to measures on `S⟨Γ⟩ * t`.

use super::outcome::{Outcome, unless};
use crate::check::subject::Subject;

pub(super) fn check(subject: &Subject) -> Outcome {
    let program = &subject.fun()?.core;
    let shape = program.result_shape();
    for ((state, result), _) in subject.denotation()?.iter() {
        // `A⟦M⟧` neither adds to a state nor changes it, so each must be one that went in.
        unless(!subject.inputs.mass(state).is_zero(), || {
            format!("a state with {} variables comes out, and did not go in", state.len())
        })?;
        unless(shape.contains(result), || {
            format!("the result {result} does not have type `{}`", program.result_type)
        })?;
    }
    Ok(())
}
