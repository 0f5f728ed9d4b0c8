//! Dropping each variable after its last use gives the measure of the rules as they are written.

use super::{Outcome, Subject, same};
use crate::base::lifetimes::Lifetimes;
use crate::{fun, imp};

pub(super) fn check(subject: &Subject) -> Outcome {
    let describe = |point: &_| subject.describe(point);
    if let Some(stages) = &subject.fun {
        let literal = subject.denote(&stages.core, &fun::lifetimes::literal(), None)?;
        same(("A⟦·⟧ read literally", &literal), ("A⟦·⟧ with early drops", subject.denotation()?), describe)?;
    }
    let program = subject.typed_imp()?;
    let (literal, early) = (
        subject.interpret(program, &Lifetimes::default())?,
        subject.interpret(program, &imp::lifetimes::shortest(program))?,
    );
    same(("I⟦·⟧ read literally", &literal), ("I⟦·⟧ with early drops", &early), describe)
}
