//! The edges of a factor graph, and `G⟦·⟧`, which makes one of each statement of Imp.

use crate::base::{BaseType, Constant, Distribution, Numbered, Operator, Span, stack};
use crate::imp;
use crate::imp::syntax::{Command, Interface, Loc, Statement};

/// A variable of the graph. Each location of Imp becomes one.
pub(crate) type Node = Loc;

#[derive(Clone, Debug)]
pub(crate) enum Factor {
    /// `[x = y]`
    Equal(Node, Node),
    /// `[x = c]`
    Constant(Node, Constant),
    /// `[x = y ⊗ z]`, for operators of any arity
    Binop(Node, Operator, Box<[Node]>),
    /// `D(y₁, …, yₙ)(x)`
    Sample(Node, Distribution, Box<[Node]>),
    /// `[x = yᵥ]`
    Select(Node, Node, Box<[Node]>),
    /// The value of `x`, or 0 where it is negative.
    Score(Node),
    /// The first graph where `x` is true, and the second where it is false.
    Gate(Node, Box<[Graph; 2]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub factor: Factor,
    pub span: Span,
}

/// `new bound in { edges }`
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub bound: Vec<Node>,
    pub edges: Vec<Edge>,
}

/// A factor graph, with the variables that lay out its inputs and its result.
#[derive(Clone, Debug)]
pub struct FactorGraph {
    pub(crate) graph: Graph,
    pub(crate) interface: Interface,
}

impl Factor {
    /// The variable `x`, of which the factor allows only a few values once the others are fixed.
    pub fn head(&self) -> Option<Node> {
        match self {
            Self::Equal(x, _)
            | Self::Constant(x, _)
            | Self::Binop(x, ..)
            | Self::Sample(x, ..)
            | Self::Select(x, ..) => Some(*x),
            Self::Score(_) | Self::Gate(..) => None,
        }
    }

    /// Its other variables, not counting those inside a gate.
    pub fn arguments(&self) -> impl Iterator<Item = Node> {
        let (one, more) = match self {
            Self::Constant(..) => (None, &[][..]),
            Self::Equal(_, y) | Self::Score(y) | Self::Gate(y, _) => (Some(*y), &[][..]),
            Self::Binop(_, _, ys) | Self::Sample(_, _, ys) => (None, &**ys),
            Self::Select(_, v, ys) => (Some(*v), &**ys),
        };
        one.into_iter().chain(more.iter().copied())
    }

    pub fn arms(&self) -> &[Graph] {
        if let Self::Gate(_, arms) = self { &**arms } else { &[] }
    }
}

impl Graph {
    /// Visits each graph within this one, and then this one.
    pub fn for_each_graph(&mut self, visit: &mut impl FnMut(&mut Graph)) {
        for edge in &mut self.edges {
            if let Factor::Gate(_, arms) = &mut edge.factor {
                arms.iter_mut().for_each(|arm| arm.for_each_graph(visit));
            }
        }
        visit(self);
    }
}

/// Compiles a program of Imp.
pub fn translate(program: imp::Program) -> FactorGraph {
    let imp::Program { body, interface } = program;
    let graph = stack::with_room(|| Graph { bound: Vec::new(), edges: edges(body, &interface.types) });
    FactorGraph { graph, interface }
}

/// `G⟦nil⟧ = ∅` and `G⟦C₁; C₂⟧ = G⟦C₁⟧ ∪ G⟦C₂⟧`
fn edges(body: Vec<Statement>, types: &[BaseType]) -> Vec<Edge> {
    body.into_iter()
        .map(|Statement { command, span, .. }| Edge { factor: factor(command, types), span })
        .collect()
}

fn factor(command: Command, types: &[BaseType]) -> Factor {
    match command {
        Command::Constant(l, c) => Factor::Constant(l, c),
        Command::Copy(l, source) => Factor::Equal(l, source),
        Command::Apply(l, operator, operands) => Factor::Binop(l, operator, operands),
        Command::Sample(l, family, parameters) => Factor::Sample(l, family, parameters),
        Command::Select(l, index, options) => Factor::Select(l, index, options),
        Command::Observe(l) => Factor::Constant(l, Constant::zero(types[l.index()])),
        Command::Score(l) => Factor::Score(l),
        Command::If(l, branches) => Factor::Gate(
            l,
            Box::new(branches.map(|branch| Graph { bound: branch.locals, edges: edges(branch.body, types) })),
        ),
    }
}
