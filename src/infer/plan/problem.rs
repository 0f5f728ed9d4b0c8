//! A model, or some parts of one, with what the analysis finds out about it.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::survey::Survey;
use crate::base::{Error, Result};
use crate::imp::Program;
use crate::infer::chains::graph::Graph;
use crate::infer::chains::range;
use crate::infer::nuts::target::Target;
use crate::infer::{Model, Options};

pub(super) struct Problem<'m> {
    pub model: Cow<'m, Model>,
    /// Its translation, unless it is Imp already.
    translation: Option<&'m Program>,
    pub survey: Survey,
    graph: OnceCell<Result<Graph>>,
    target: OnceCell<Result<Target>>,
}

fn program_of<'m>(model: &'m Model, translation: Option<&'m Program>) -> &'m Program {
    match (model, translation) {
        (_, Some(program)) | (Model::Imp(program), _) => program,
        _ => unreachable!("a model that is not Imp comes with its translation"),
    }
}

impl<'m> Problem<'m> {
    fn new(model: Cow<'m, Model>, translation: Option<&'m Program>) -> Self {
        let program = program_of(&model, translation);
        let survey = Survey::of(&program.body, &program.interface.types);
        Self { model, translation, survey, graph: OnceCell::new(), target: OnceCell::new() }
    }

    pub fn whole(model: &'m Model, program: &'m Program) -> Self {
        Self::new(Cow::Borrowed(model), Some(program))
    }

    pub fn part(program: Program) -> Self {
        Self::new(Cow::Owned(Model::Imp(program)), None)
    }

    pub fn program(&self) -> &Program {
        program_of(&self.model, self.translation)
    }

    pub fn graph(&self) -> Result<&Graph> {
        self.graph.get_or_init(|| range::graph_in_doubles(self.program())).as_ref().map_err(Error::clone)
    }

    /// Its log density, with what is finite or linear-Gaussian summed out.
    pub fn target(&self) -> Result<&Target> {
        self.target.get_or_init(|| Target::new(self.graph()?)).as_ref().map_err(Error::clone)
    }
}

/// Tells `--explain` of a decision.
pub(super) fn note(options: &Options, line: impl FnOnce() -> String) {
    options.journal.iter().zip([line]).for_each(|(journal, line)| journal.write(line()));
}

/// Tells it of a method's refusal, if this is one.
pub(super) fn noted<T>(options: &Options, outcome: Result<T>) -> Result<T> {
    outcome.inspect_err(|error| {
        if error.kind().is_refusal() {
            note(options, || format!("    It declines: {}.", error.note.message));
        }
    })
}

pub(super) fn is_refusal<T>(outcome: &Result<T>) -> bool {
    outcome.as_ref().is_err_and(|error| error.kind().is_refusal())
}
