//! Dropping each variable after its last use gives the measure of the rules as they are written.

use super::outcome::{Outcome, alike, both, same};
use crate::base::lifetimes::Lifetimes;
use crate::check::subject::Subject;
use crate::fun;

const LITERAL: &str = "I⟦·⟧ read literally";
const DROPPING: &str = "I⟦·⟧ with early drops";

pub(super) fn check(subject: &Subject) -> Outcome {
    let describe = |point: &_| subject.describe(point);
    if let Some(stages) = &subject.fun {
        let literal = subject.denote(&stages.core, &fun::lifetimes::literal(), None)?;
        same(("A⟦·⟧ read literally", &literal), ("A⟦·⟧ with early drops", subject.denotation()?), describe)?;
    }
    let literal = subject.interpret(subject.typed_imp()?, &Lifetimes::default());
    let (literal, dropping) = both((LITERAL, literal), (DROPPING, subject.interpretation()))?;
    same((LITERAL, &literal), (DROPPING, dropping), describe)
}

pub(super) fn check_figures(subject: &Subject) -> Outcome {
    let literal = subject.interpret_figures(&Lifetimes::default(), None);
    alike((LITERAL, literal), (DROPPING, subject.interpretation_figures()))
}
