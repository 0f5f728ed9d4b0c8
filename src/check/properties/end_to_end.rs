//! Theorems 2 and 3 in one step, on the result alone. It reaches programs whose whole states are too many.

use super::{Outcome, Subject, alike, same};

pub(super) fn check(subject: &Subject) -> Outcome {
    let summed = subject.graph()?.measure(&subject.inputs, &subject.budget())?;
    same(subject.meaning()?, ("P⟦·⟧", &summed), |point| subject.describe(point))
}

pub(super) fn check_figures(subject: &Subject) -> Outcome {
    alike(subject.meaning_figures()?, ("P⟦·⟧", subject.graph_figures()?))
}
