//! Theorems 2 and 3 in one step, on the result alone. It reaches programs whose whole states are too many.

use super::{Outcome, Subject, same};
use crate::imp::lifetimes;

pub(super) fn check(subject: &Subject) -> Outcome {
    let summed = subject.graph()?.measure(&subject.inputs, &subject.budget())?;
    let source = match subject.fun {
        Some(_) => ("A⟦·⟧", subject.denotation()?),
        None => ("I⟦·⟧", &subject.interpret(&subject.imp, &lifetimes::shortest(&subject.imp))?),
    };
    same(source, ("P⟦·⟧", &summed), |point| subject.describe(point))
}
