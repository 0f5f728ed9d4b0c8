//! Print then parse is the identity on surface syntax and on Imp, and keeps the meaning of a core program.

use super::outcome::{Outcome, alike, same, unless};
use crate::base::Source;
use crate::check::mutants::Fault;
use crate::check::subject::Subject;
use crate::fun::{self, Data};
use crate::imp;

pub(super) fn check(subject: &Subject) -> Outcome {
    let program = subject.typed_imp()?;
    let text = program.to_string();
    let reread = imp::parse(&Source::new("printed", &text), &Data::new())?;
    unless(reread.to_string() == text, || {
        "the program in Imp prints differently after it is parsed again".to_owned()
    })?;
    let names = |program: &imp::Program| {
        program.interface.components().into_iter().map(|component| component.name).collect::<Vec<_>>()
    };
    unless(names(&reread) == names(program), || {
        "the printed Imp names its marginals differently".to_owned()
    })?;

    let Some(stages) = &subject.fun else { return Ok(()) };
    let mut text = stages.syntax.to_string();
    if let Some(Fault::Printer(rewrite)) = subject.conditions.fault {
        text = rewrite(&text);
    }
    unless(fun::parse(&Source::new("printed", &text))? == stages.syntax, || {
        "the printed source parses to another program".to_owned()
    })?;

    let core = fun::compile(&Source::new("printed", stages.core.to_string()), &Data::new())?;
    unless(core.result_type.to_string() == stages.core.result_type.to_string(), || {
        "the printed core has another type".to_owned()
    })?;
    let unprimed = |program: &imp::Program| names(program).into_iter().map(|name| name.replace('\'', ""));
    unless(unprimed(&imp::translate(&core)?).eq(unprimed(program)), || {
        "the printed core names its marginals differently".to_owned()
    })?;
    if subject.needs_densities() {
        let printed = subject.denote_figures(&core, &fun::lifetimes::shortest(&core));
        return alike(("the core program", subject.denotation_figures()), ("its printed form", printed));
    }
    let (original, printed) =
        (subject.denotation()?, subject.denote(&core, &fun::lifetimes::shortest(&core), None)?);
    same(("the core program", original), ("its printed form", &printed), |point| subject.describe(point))
}
