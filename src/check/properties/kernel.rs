//! The semantics by kernels is `A⟦·⟧`.

use super::outcome::{Outcome, same};
use crate::check::subject::Subject;

pub(super) fn check(subject: &Subject) -> Outcome {
    same(("⟦·⟧", subject.kernel()?), ("A⟦·⟧", subject.denotation()?), |point| {
        subject.describe(point)
    })
}
