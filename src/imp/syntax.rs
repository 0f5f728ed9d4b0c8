//! The statements of Imp.

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use super::location::Loc;
use super::pattern::Pattern;
use crate::base::{BaseType, Constant, Distribution, Operator, Span, SumType, Type, Warning};
use crate::fun::core::Label;
use crate::fun::data::Declaration;
use crate::fun::naming::{Component, Naming};

#[derive(Clone, Debug)]
pub(crate) enum Command {
    /// `l <- c`
    Constant(Loc, Constant),
    /// `l <- l'`
    Copy(Loc, Loc),
    /// `l <- l₁ ⊗ l₂`, for operators of any arity
    Apply(Loc, Operator, Box<[Loc]>),
    /// `l <~ D(l₁, …, lₙ)`
    Sample(Loc, Distribution, Box<[Loc]>),
    /// `l <- select i (l₀, …, lₙ)`
    Select(Loc, Loc, Box<[Loc]>),
    Observe(Loc),
    Score(Loc),
    If(Loc, Box<[Branch; 2]>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Branch {
    /// The locations that it assigns and that end with it.
    pub locals: Vec<Loc>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub command: Command,
    pub span: Span,
    /// Its place in the text, set by [`Program::renumber`].
    pub number: u32,
}

impl Statement {
    pub fn new(command: Command, span: Span) -> Self {
        Self { command, span, number: 0 }
    }
}

impl Command {
    /// The location that it assigns, unless it is an `if` or assigns none.
    pub fn target(&self) -> Option<Loc> {
        match self {
            Self::Constant(l, _)
            | Self::Copy(l, _)
            | Self::Apply(l, ..)
            | Self::Sample(l, ..)
            | Self::Select(l, ..) => Some(*l),
            Self::Observe(_) | Self::Score(_) | Self::If(..) => None,
        }
    }

    /// The locations that it reads itself, not counting its branches.
    pub fn reads(&self) -> impl Iterator<Item = Loc> {
        let (one, more) = match self {
            Self::Constant(..) => (None, &[][..]),
            Self::Copy(_, l) | Self::Observe(l) | Self::Score(l) | Self::If(l, _) => (Some(*l), &[][..]),
            Self::Apply(_, _, operands) | Self::Sample(_, _, operands) => (None, &**operands),
            Self::Select(_, index, options) => (Some(*index), &**options),
        };
        one.into_iter().chain(more.iter().copied())
    }

    pub fn branches(&self) -> &[Branch] {
        if let Self::If(_, branches) = self { &**branches } else { &[] }
    }
}

/// What a compiled program takes and gives, in terms of its locations.
#[derive(Clone, Debug)]
pub(crate) struct Interface {
    /// The layout `ρ` of the free variables.
    pub inputs: Vec<(Pattern, Declaration)>,
    pub result: Pattern,
    /// Where the result is written.
    pub result_span: Span,
    pub result_type: Type,
    pub naming: Naming,
    pub sums: Vec<Arc<SumType>>,
    /// The type of each location.
    pub types: Vec<BaseType>,
    pub labels: BTreeMap<Loc, Label>,
    pub warnings: Vec<Warning>,
}

impl Interface {
    pub fn input_locations(&self) -> Vec<Loc> {
        self.inputs.iter().flat_map(|(pattern, _)| pattern.locations()).collect()
    }

    pub fn components(&self) -> Vec<Component> {
        self.naming.components(&self.result_type, &self.result)
    }
}

/// A program of Imp with the pattern that lays out its result. It prints as text that parses again.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) body: Vec<Statement>,
    pub(crate) interface: Interface,
}

impl Program {
    /// Visits each list of statements, the inner ones first.
    pub(crate) fn for_each_body(&mut self, visit: &mut impl FnMut(&mut Vec<Statement>)) {
        fn within(body: &mut Vec<Statement>, visit: &mut impl FnMut(&mut Vec<Statement>)) {
            for statement in body.iter_mut() {
                if let Command::If(_, branches) = &mut statement.command {
                    branches.iter_mut().for_each(|branch| within(&mut branch.body, visit));
                }
            }
            visit(body);
        }
        within(&mut self.body, visit);
    }

    pub(crate) fn renumber(&mut self) {
        fn number(body: &mut [Statement], next: &mut u32) {
            for statement in body {
                (statement.number, *next) = (*next, *next + 1);
                if let Command::If(_, branches) = &mut statement.command {
                    branches.iter_mut().for_each(|branch| number(&mut branch.body, next));
                }
            }
        }
        number(&mut self.body, &mut 0);
    }
}
