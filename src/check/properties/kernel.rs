//! The semantics by kernels is `A⟦·⟧`.

use super::{Outcome, Subject, same};

pub(super) fn check(subject: &Subject) -> Outcome {
    same(("⟦·⟧", subject.kernel()?), ("A⟦·⟧", subject.denotation()?), |point| {
        subject.describe(point)
    })
}
