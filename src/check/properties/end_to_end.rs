//! Theorems 2 and 3 in one step, on the result alone. It reaches programs whose whole states are too many.

use super::outcome::{Outcome, alike, both, same};
use crate::check::subject::Subject;

pub(super) fn check(subject: &Subject) -> Outcome {
    let (name, meaning) = subject.meaning();
    let (meaning, summed) = both((name, meaning), ("P⟦·⟧", subject.summation()))?;
    same((name, meaning), ("P⟦·⟧", summed), |point| subject.describe(point))
}

pub(super) fn check_figures(subject: &Subject) -> Outcome {
    alike(subject.meaning_figures(), ("P⟦·⟧", subject.graph_figures()))
}
