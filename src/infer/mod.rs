//! The engines, the choice between them, and the one answer type that they all return.

pub(crate) mod answer;
mod diagnosis;
mod reference;

use std::fmt;

use crate::base::{Result, stack};
use crate::fun::Program;
use answer::Answer;

/// A way to compute a posterior.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The most accurate engine that can finish.
    #[default]
    Auto,
    /// `A⟦·⟧` through the five combinators.
    Oracle,
}

impl Engine {
    pub(crate) const ALL: [Self; 2] = [Self::Auto, Self::Oracle];

    /// The name used on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Oracle => "oracle",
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
pub fn evaluate(program: &Program, options: &Options) -> Result<Answer> {
    program.require_closed()?;
    stack::with_room(|| reference::evaluate(program, options))
}
