//! The core calculus in A-normal form, on which every semantics is defined.
//!
//! A chain of `let`s is a vector of statements, so only branches nest. Every statement binds a new
//! variable, and variables are numbered in the order in which their statements end.

use std::num::NonZeroU32;
use std::sync::Arc;

use super::data::Declaration;
use super::naming::Naming;
use crate::base::{
    Case, Constant, Distribution, Name, Numbered, Operator, Shape, Side, Span, SumType, Type, Value, Warning,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Var(pub u32);

impl Numbered for Var {
    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Operand {
    Variable(Var),
    Constant(Constant),
}

impl From<Constant> for Operand {
    fn from(constant: Constant) -> Self {
        Self::Constant(constant)
    }
}

impl Operand {
    pub fn variable(&self) -> Option<Var> {
        if let Self::Variable(variable) = self { Some(*variable) } else { None }
    }

    pub fn constant(&self) -> Option<&Constant> {
        if let Self::Constant(constant) = self { Some(constant) } else { None }
    }

    pub fn shape(&self, shapes: &[Shape]) -> Shape {
        match self {
            Self::Variable(variable) => shapes[variable.index()].clone(),
            Self::Constant(constant) => Shape::Base(constant.base_type()),
        }
    }
}

/// The values `V` of the calculus. A variable at a leaf may have any shape.
pub(crate) type Atom = Value<Operand>;

impl Atom {
    pub(crate) fn shape(&self, shapes: &[Shape]) -> Shape {
        Shape::of_value(self, &|operand| operand.shape(shapes))
    }

    /// The length of an array, whether it is written out or held in a variable.
    pub(crate) fn length(&self, shapes: &[Shape]) -> usize {
        match self {
            Self::Scalar(Operand::Variable(variable)) => shapes[variable.index()].elements().len(),
            _ => self.elements().len(),
        }
    }
}

impl From<Var> for Atom {
    fn from(variable: Var) -> Self {
        Self::Scalar(Operand::Variable(variable))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Value(Atom),
    Apply(Operator, Box<[Operand]>),
    Project(Var, Side),
    Index(Box<(Atom, Operand)>),
    If(Var, Box<[Block; 2]>),
    Match(Var, Box<Match>),
    Sample(Distribution, Box<[Operand]>),
    Observe(Operand),
    Score(Operand),
}

#[derive(Clone, Debug)]
pub(crate) struct Match {
    /// In the order of the constructors.
    pub arms: Vec<Arm>,
    /// For the constructors that can occur and have no arm.
    pub otherwise: Option<Block>,
}

impl Match {
    /// The position of the arm for a constructor. `otherwise` comes after them all.
    pub fn arm_for(&self, index: usize) -> usize {
        self.arms.binary_search_by_key(&index, |arm| arm.case.index()).unwrap_or(self.arms.len())
    }

    /// The variable for its payload, and its block.
    pub fn arm(&self, position: usize) -> (Option<Var>, &Block) {
        match self.arms.get(position) {
            Some(arm) => (arm.payload, &arm.body),
            None => (None, self.otherwise.as_ref().expect("a match is exhaustive")),
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = (Option<Var>, &Block)> {
        self.arms
            .iter()
            .map(|arm| (arm.payload, &arm.body))
            .chain(self.otherwise.iter().map(|block| (None, block)))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Arm {
    pub case: Case,
    pub payload: Option<Var>,
    pub body: Block,
}

/// `let variable = expr in …`
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub variable: Var,
    pub expr: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub statements: Vec<Statement>,
    pub result: Atom,
}

impl Expr {
    /// The variables that the expression reads itself, not counting its branches.
    pub fn for_each_read(&self, mut visit: impl FnMut(Var)) {
        let mut operand = |operand: &Operand| operand.variable().into_iter().for_each(&mut visit);
        match self {
            Self::Value(atom) => atom.for_each_scalar(&mut operand),
            Self::Apply(_, operands) | Self::Sample(_, operands) => operands.iter().for_each(operand),
            Self::Observe(subject) | Self::Score(subject) => operand(subject),
            Self::Index(parts) => {
                parts.0.for_each_scalar(&mut operand);
                operand(&parts.1);
            }
            Self::Project(variable, _) | Self::If(variable, _) | Self::Match(variable, _) => visit(*variable),
        }
    }

    pub fn branches_mut(&mut self) -> Vec<&mut Block> {
        match self {
            Self::If(_, blocks) => blocks.iter_mut().collect(),
            Self::Match(_, rules) => {
                rules.arms.iter_mut().map(|arm| &mut arm.body).chain(&mut rules.otherwise).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Each branch, with the variable that holds its payload.
    pub fn branches(&self) -> impl Iterator<Item = (Option<Var>, &Block)> {
        let (blocks, rules) = match self {
            Self::If(_, blocks) => (blocks.as_slice(), None),
            Self::Match(_, rules) => (&[][..], Some(rules)),
            _ => (&[][..], None),
        };
        blocks.iter().map(|block| (None, block)).chain(rules.into_iter().flat_map(|rules| rules.blocks()))
    }
}

/// What the source called a variable, or the array that it is an element of.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub name: Name,
    pub element: Option<u32>,
}

impl Label {
    pub fn identifier(&self) -> Name {
        self.element.map_or_else(|| self.name.clone(), |position| format!("{}_{position}", self.name).into())
    }
}

/// The labels of those variables that have one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// For each variable, the place of its label, counted from 1.
    places: Vec<Option<NonZeroU32>>,
    labels: Vec<Label>,
}

impl Labels {
    pub fn get(&self, variable: Var) -> Option<&Label> {
        Some(&self.labels[(*self.places.get(variable.index())?)?.get() as usize - 1])
    }

    /// A variable keeps its first label.
    pub fn offer(&mut self, variable: Var, name: &Name, element: Option<u32>) {
        self.places.resize(self.places.len().max(variable.index() + 1), None);
        if self.places[variable.index()].is_none() {
            self.labels.push(Label { name: name.clone(), element });
            self.places[variable.index()] = NonZeroU32::new(self.labels.len() as u32);
        }
    }
}

/// A well-typed program with its functions expanded and its loops unrolled.
///
/// It prints as Fun that has the same meaning.
#[derive(Clone, Debug)]
pub struct Program {
    /// The free variables: each `data` that was given no value.
    pub(crate) inputs: Vec<(Var, Declaration)>,
    pub(crate) body: Block,
    /// The shape of each variable.
    pub(crate) shapes: Vec<Shape>,
    pub(crate) labels: Labels,
    pub(crate) sums: Vec<Arc<SumType>>,
    pub(crate) result_span: Span,
    pub(crate) result_type: Type,
    pub(crate) naming: Naming,
    pub(crate) warnings: Vec<Warning>,
}

impl Program {
    /// Whether each of its samples has finitely many outcomes.
    pub(crate) fn is_finite(&self) -> bool {
        fn is_finite(block: &Block) -> bool {
            block.statements.iter().all(|statement| match &statement.expr {
                Expr::Sample(family, _) => family.has_finite_support(),
                other => other.branches().all(|(_, branch)| is_finite(branch)),
            })
        }
        is_finite(&self.body)
    }

    pub(crate) fn result_shape(&self) -> Shape {
        self.body.result.shape(&self.shapes)
    }
}

impl Block {
    /// Visits each block within this one, and then this one.
    pub fn for_each_block(&mut self, visit: &mut impl FnMut(&mut Block)) {
        for statement in &mut self.statements {
            statement.expr.branches_mut().into_iter().for_each(|branch| branch.for_each_block(visit));
        }
        visit(self);
    }
}
