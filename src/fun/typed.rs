//! A program after type checking: names are resolved, and each function has an instance per use.

use std::sync::Arc;

use super::data::Declaration;
use super::syntax::Located;
use crate::base::{Case, Constant, Distribution, Name, Operator, Side, SumType, Type, Warning};

/// A variable of one function instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot(pub u32);

pub(crate) struct Variable {
    /// `None` for one that the source does not show, such as the value in a pipe.
    pub name: Option<Name>,
    /// Whether anything is assigned to it, or to an element of it.
    pub is_assigned: bool,
    /// Whether it is a `seq`, which F# would evaluate at each use.
    pub is_lazy: bool,
}

/// An int literal, which [`Program::numerals`] holds at the type that its context gave it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numeral(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct InstanceId(pub u32);

/// An index into [`Program::types`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct TypeId(pub u32);

pub(crate) struct Program {
    pub body: Expr,
    pub result_type: Type,
    pub result_fields: Fields,
    pub instances: Vec<Instance>,
    pub variables: Vec<Variable>,
    pub numerals: Vec<Located<Constant>>,
    pub types: Vec<Type>,
    pub sums: Vec<Arc<SumType>>,
    pub data: Vec<(Slot, Declaration)>,
    pub warnings: Vec<Warning>,
    /// Whether it assigns to an element of some array.
    pub assigns_elements: bool,
}

/// Where a type has records. A [`Type`] has tuples in their place.
pub(crate) enum Fields {
    None,
    Pair(Box<(Fields, Fields)>),
    Array(Box<Fields>),
    Record(Vec<(Name, Fields)>),
}

pub(crate) struct Instance {
    pub parameters: Vec<Pattern>,
    pub body: Expr,
    /// The slots before this one belong to the code around it.
    pub first_slot: Slot,
}

pub(crate) type Expr = Located<Kind>;

pub(crate) enum Kind {
    Unit,
    Constant(Constant),
    Numeral(Numeral),
    /// The `false`, `0` or `0.0` of a type.
    Zero(TypeId),
    Variable(Slot),
    Tuple(Box<[Expr]>),
    Project(Box<Expr>, Side),
    Case(Case, Option<Box<Expr>>),
    /// `None` or `Some`, with the type of the whole.
    Option(TypeId, Option<Box<Expr>>),
    Apply(Operator, Box<[Expr]>),
    Chain(Box<Expr>, Box<[(Located<Operator>, Expr)]>),
    Call(InstanceId, Box<[Expr]>),
    /// A function as a value.
    Closure(InstanceId),
    /// A call of such a value.
    Invoke(Box<Expr>, Box<[Expr]>),
    If(Box<[(Expr, Expr)]>, Option<Box<Expr>>),
    Match(Box<Expr>, Box<[Arm]>),
    Block(Box<[(Pattern, Expr)]>, Box<Expr>),
    Assign(Box<Assignment>),
    Sample(Box<Draw>),
    /// `pdf` or `cdf`, with the point.
    Evaluate(Operator, Box<(Draw, Expr)>),
    Observe(Box<Expr>),
    Score(Box<Expr>),
    /// Ends the run, whose mass is lost.
    Fail,
    /// Fails unless the condition holds. If no run could pass, that is an error with this message.
    Require(Box<Expr>, Name),
    Array(Box<ArrayForm>),
}

/// A distribution with the tuple of its parameters, or for `Categorical` their array.
pub(crate) struct Draw {
    pub distribution: Distribution,
    pub parameters: Expr,
}

/// `variable.step.step <- value`
pub(crate) struct Assignment {
    pub slot: Slot,
    pub path: Vec<Step<Expr>>,
    pub value: Expr,
}

pub(crate) enum Step<I> {
    Index(I),
    Project(Side),
}

/// The primitives on arrays. The prelude has the other functions.
pub(crate) enum ArrayForm {
    Elements(Vec<Expr>),
    /// The first, the step and the last.
    Range(Expr, Option<Expr>, Expr),
    /// The constructors of an enumeration.
    Cases(Arc<SumType>),
    Index(Expr, Expr),
    Length(Expr),
    /// The pattern for an element, the source and the body.
    Map(Pattern, Expr, Expr),
    For(Pattern, Expr, Expr),
    Concat(Expr),
    Zip(Expr, Expr),
    /// A stable sort of pairs by their first parts, or of anything as a whole.
    Sort {
        array: Expr,
        by_first: bool,
        is_descending: bool,
    },
    /// Notes that the weights come from these shares of what is left, so that `Shares` need not divide.
    NoteShares(Expr, Expr),
    /// The shares that were noted for these weights, or an empty array.
    Shares(Expr),
}

pub(crate) struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

pub(crate) enum Pattern {
    Any,
    Bind(Slot),
    Constant(Box<Constant>),
    Numeral(Numeral),
    Pair(Box<(Pattern, Pattern)>),
    Case(Box<(Case, Option<Pattern>)>),
    /// The empty array.
    Empty,
    /// An array's first element, and the others.
    Cons(Box<(Pattern, Pattern)>),
    #[expect(clippy::box_collection, reason = "a thin pointer keeps every binding of a long program small")]
    Or(Box<Vec<Pattern>>),
    As(Box<Pattern>, Slot),
}

impl Program {
    /// Leaves only the result in the body.
    pub fn take_bindings(&mut self) -> Vec<(Pattern, Expr)> {
        if let Kind::Block(bindings, _) = &mut self.body.node {
            std::mem::take(bindings).into()
        } else {
            Vec::new()
        }
    }
}

impl Expr {
    /// Visits the expressions directly within this one.
    pub fn for_each_child<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        use Kind::*;
        match &self.node {
            Unit | Constant(_) | Numeral(_) | Zero(_) | Variable(_) | Closure(_) | Fail => {}
            Tuple(all) | Apply(_, all) | Call(_, all) => all.iter().for_each(visit),
            Project(only, _) | Observe(only) | Score(only) | Require(only, _) => visit(only),
            Case(_, payload) | Option(_, payload) => payload.as_deref().into_iter().for_each(visit),
            Chain(first, rest) => rest.iter().map(|(_, operand)| operand).chain([&**first]).for_each(visit),
            Invoke(function, arguments) => arguments.iter().chain([&**function]).for_each(visit),
            If(branches, otherwise) => branches
                .iter()
                .flat_map(|(test, body)| [test, body])
                .chain(otherwise.as_deref())
                .for_each(visit),
            Match(subject, arms) => arms
                .iter()
                .flat_map(|arm| arm.guard.iter().chain([&arm.body]))
                .chain([&**subject])
                .for_each(visit),
            Block(bindings, result) => {
                bindings.iter().map(|(_, value)| value).chain([&**result]).for_each(visit)
            }
            Assign(assignment) => {
                let index =
                    |step: &'e Step<Expr>| if let Step::Index(index) = step { Some(index) } else { None };
                assignment.path.iter().filter_map(index).chain([&assignment.value]).for_each(visit);
            }
            Sample(draw) => visit(&draw.parameters),
            Evaluate(_, parts) => [&parts.0.parameters, &parts.1].into_iter().for_each(visit),
            Array(form) => form.for_each_child(visit),
        }
    }
}

impl ArrayForm {
    fn for_each_child<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        use ArrayForm::*;
        match self {
            Cases(_) => {}
            Elements(all) => all.iter().for_each(visit),
            Range(first, step, last) => step.iter().chain([first, last]).for_each(visit),
            Length(only) | Concat(only) | Shares(only) | Sort { array: only, .. } => visit(only),
            Index(a, b) | Map(_, a, b) | For(_, a, b) | Zip(a, b) | NoteShares(a, b) => {
                [a, b].into_iter().for_each(visit)
            }
        }
    }
}
