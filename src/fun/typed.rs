//! A program after type checking: names are resolved, and each function has an instance per use.

use std::sync::Arc;

use super::data::Declaration;
use super::syntax::Located;
use crate::base::{Case, Constant, Distribution, Name, Operator, Side, SumType, Type, Warning};

/// A variable of one function instance. With no recursion, a slot holds one value at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(pub u32);

/// An int literal, which [`Program::numerals`] holds at the type that its context gave it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numeral(pub u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct InstanceId(pub u32);

/// An index into [`Program::element_types`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct ElementType(pub u32);

pub(crate) struct Program {
    pub body: Expr,
    pub result_type: Type,
    pub instances: Vec<Function>,
    pub slot_names: Vec<Name>,
    pub numerals: Vec<Located<Constant>>,
    pub element_types: Vec<Type>,
    pub sums: Vec<Arc<SumType>>,
    pub data: Vec<(Slot, Declaration)>,
    pub warnings: Vec<Warning>,
}

pub(crate) struct Function {
    pub parameters: Vec<Pattern>,
    pub body: Expr,
}

pub(crate) type Expr = Located<Kind>;

pub(crate) enum Kind {
    Unit,
    Constant(Constant),
    Numeral(Numeral),
    Variable(Slot),
    Tuple(Vec<Expr>),
    Project(Box<Expr>, Side),
    Case(Case, Option<Box<Expr>>),
    Apply(Operator, Vec<Expr>),
    Chain(Box<Expr>, Vec<(Located<Operator>, Expr)>),
    Call(InstanceId, Vec<Expr>),
    If(Vec<(Expr, Expr)>, Option<Box<Expr>>),
    Match(Box<Expr>, Vec<Arm>),
    Block(Vec<(Pattern, Expr)>, Box<Expr>),
    Sample(Box<Draw>),
    Pdf(Box<Draw>, Box<Expr>),
    Observe(Box<Expr>),
    Score(Box<Expr>),
    Array(Box<ArrayForm>),
}

/// A distribution with the tuple of its parameters, or for `Categorical` their array.
pub(crate) struct Draw {
    pub distribution: Distribution,
    pub parameters: Expr,
}

pub(crate) enum ArrayForm {
    Elements(Vec<Expr>),
    Range(Expr, Expr),
    /// The constructors of an enumeration.
    Cases(Arc<SumType>),
    Index(Expr, Expr, ElementType),
    Length(Expr),
    /// The array, and the sum of an empty one.
    Sum(Expr, Numeral),
    Zip(Expr, Expr),
    Map(Function, Expr),
    For(Function, Expr),
    Fold(Function, Expr, Expr),
    Scan(Function, Expr, Expr),
}

pub(crate) struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

pub(crate) enum Pattern {
    Any,
    Bind(Slot),
    Constant(Constant),
    Numeral(Numeral),
    Pair(Box<(Pattern, Pattern)>),
    Case(Case, Option<Box<Pattern>>),
    Or(Vec<Pattern>),
}
