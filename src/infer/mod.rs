//! The engines, the choice between them, and the one answer type that they all return.

pub(crate) mod answer;
pub(crate) mod diagnosis;
pub(crate) mod model;
pub(crate) mod reference;

use std::fmt;

use crate::base::{Result, Value, stack};
use crate::measure::Finite;
use answer::Answer;
pub use model::Model;

/// A way to compute a posterior.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The most accurate engine that can finish.
    #[default]
    Auto,
    /// `A⟦·⟧` through the five combinators.
    Oracle,
    /// The sum over all valid runs of the small-step semantics.
    Runs,
    /// `I⟦·⟧` on the program compiled to Imp.
    Imp,
    /// `P⟦·⟧` on the program compiled to a factor graph.
    Graph,
}

impl Engine {
    pub(crate) const ALL: [Self; 5] = [Self::Auto, Self::Oracle, Self::Runs, Self::Imp, Self::Graph];

    /// The name used on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Oracle => "oracle",
            Self::Runs => "runs",
            Self::Imp => "imp",
            Self::Graph => "graph",
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How to [`evaluate`] a program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The engine to use.
    pub engine: Engine,
    /// Leave out the joint posterior.
    pub marginals_only: bool,
}

/// The evidence and posterior of a closed program.
pub fn evaluate(model: &Model, options: &Options) -> Result<Answer> {
    model.require_closed()?;
    let engine = match (options.engine, model) {
        (Engine::Auto, Model::Fun(_)) => Engine::Oracle,
        (Engine::Auto, Model::Imp(_)) => Engine::Imp,
        (engine, _) => engine,
    };
    stack::with_room(|| reference::evaluate(model, engine, options))
}

/// The whole unnormalised measure of a closed program.
pub(crate) fn exact_measure(model: &Model) -> Result<Finite<Value>> {
    model.require_closed()?;
    reference::measure(model, Engine::Auto)
}
