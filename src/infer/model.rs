//! A program in any of the languages that can be evaluated.

use std::borrow::Cow;

use super::answer::Answer;
use super::{Network, Options};
use crate::base::{Error, ErrorKind, Result, Source, Type, stack};
use crate::fun::data::Declaration;
use crate::fun::{self, Data};
use crate::graph::{self, FactorGraph};
use crate::imp;

/// What [`evaluate`](crate::evaluate) takes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Model {
    /// A program of Fun.
    Fun(fun::Program),
    /// A program of Imp.
    Imp(imp::Program),
    /// A Bayesian network.
    Network(Network),
}

pub(crate) fn is_imp(source: &Source) -> bool {
    source.name().to_ascii_lowercase().ends_with(".imp")
}

impl Model {
    /// Compiles Imp if the source's name ends in `.imp`, and otherwise Fun.
    pub fn compile(source: &Source, data: &Data) -> Result<Self> {
        if is_imp(source) {
            imp::parse(source, data).map(Self::Imp)
        } else {
            fun::compile(source, data).map(Self::Fun)
        }
    }

    /// The same, where a `data` with no value is the first thing to report.
    pub(crate) fn compile_closed(source: &Source, data: &Data) -> Result<Self> {
        Self::compile(source, data).map_err(|error| {
            let declared = if error.kind() == ErrorKind::Data {
                Self::declarations(source).unwrap_or_default()
            } else {
                Vec::new()
            };
            let is_about_values =
                declared.iter().any(|input| data.has(&input.name) && error.note.span == Some(input.span))
                    || data.check_names(declared.iter()).is_err();
            declared
                .iter()
                .find(|input| !data.has(&input.name) && !is_about_values)
                .map_or(error, Declaration::unbound)
        })
    }

    /// Every `data` that a source declares.
    pub(crate) fn declarations(source: &Source) -> Result<Vec<Declaration>> {
        if is_imp(source) {
            return Ok(imp::parse(source, &Data::new())?
                .interface
                .inputs
                .into_iter()
                .map(|(_, input)| input)
                .collect());
        }
        stack::with_room(|| fun::typing::declarations(&fun::parse(source)?.statements))
    }

    pub(crate) fn result_type(&self) -> Result<Type> {
        Ok(match self {
            Self::Fun(program) => program.result_type.clone(),
            Self::Imp(program) => program.interface.result_type.clone(),
            Self::Network(network) => Self::of_network(network)?.result_type,
        })
    }

    pub(crate) fn of_network(network: &Network) -> Result<fun::Program> {
        fun::compile(&Source::new("", network.relevant_fun()), &Data::new())
    }

    /// Runs an engine that takes programs. A network is converted first.
    pub(crate) fn as_program(
        &self,
        options: &Options,
        engine: &dyn Fn(&Self, &Options) -> Result<Answer>,
    ) -> Result<Answer> {
        let Self::Network(network) = self else { return engine(self, options) };
        // Places in the converted program mean nothing to someone who has only the network.
        let unplaced = |error: Error| match error.kind() {
            ErrorKind::ZeroEvidence => Network::impossible(),
            kind => Error::new(kind, error.note.message).help("use `--engine exact`"),
        };
        let options = Options { marginals_only: !network.wants_joint(options), ..options.clone() };
        let converted = Self::of_network(network).and_then(|program| engine(&Self::Fun(program), &options));
        converted.map(|answer| network.labelled(answer)).map_err(unplaced)
    }

    pub(crate) fn require_closed(&self) -> Result<()> {
        let first = match self {
            Self::Fun(program) => program.inputs.first().map(|(_, declaration)| declaration),
            Self::Imp(program) => program.interface.inputs.first().map(|(_, declaration)| declaration),
            Self::Network(_) => None,
        };
        first.map_or(Ok(()), |declaration| Err(declaration.unbound()))
    }

    pub(crate) fn to_graph(&self) -> Result<FactorGraph> {
        Ok(graph::translate(self.to_imp()?.into_owned()))
    }

    pub(crate) fn to_imp(&self) -> Result<Cow<'_, imp::Program>> {
        match self {
            Self::Fun(program) => imp::translate(program).map(Cow::Owned),
            Self::Imp(program) => Ok(Cow::Borrowed(program)),
            Self::Network(network) => imp::translate(&Self::of_network(network)?).map(Cow::Owned),
        }
    }
}
