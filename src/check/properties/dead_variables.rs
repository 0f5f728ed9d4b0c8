//! Dropping each variable after its last use gives the measure of the rules as they are written.

use super::{Outcome, Subject, alike, same};
use crate::base::lifetimes::Lifetimes;
use crate::fun;

pub(super) fn check(subject: &Subject) -> Outcome {
    let describe = |point: &_| subject.describe(point);
    if let Some(stages) = &subject.fun {
        let literal = subject.denote(&stages.core, &fun::lifetimes::literal(), None)?;
        same(("A⟦·⟧ read literally", &literal), ("A⟦·⟧ with early drops", subject.denotation()?), describe)?;
    }
    let literal = subject.interpret(subject.typed_imp()?, &Lifetimes::default())?;
    same(("I⟦·⟧ read literally", &literal), ("I⟦·⟧ with early drops", subject.interpretation()?), describe)
}

pub(super) fn check_figures(subject: &Subject) -> Outcome {
    let literal = subject.interpret_figures(&Lifetimes::default(), None)?;
    alike(("I⟦·⟧ read literally", &literal), ("I⟦·⟧ with early drops", subject.interpretation_figures()?))
}
