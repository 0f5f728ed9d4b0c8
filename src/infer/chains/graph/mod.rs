//! The dependency graph in a compact form, with a node for each statement.
//!
//! An event structure copies an event for each combination of the branches before it. Here an event is one node that
//! says which arm it is in, and a value that comes out of a branch is a node that picks the arm's own.

mod build;
mod op;
mod solve;

use std::ops::Range;

use crate::base::{BaseType, Numbered, Result, Span};
use crate::imp::Program;
use build::{Builder, Draft};
use op::Results;
pub(crate) use op::{Id, Op};

/// Hard observations are traced back to at most this many samples, through at most this many nodes.
const MOST_IN_BLOCK: usize = 64;
const MOST_TRACED: usize = 512;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub op: Op,
    pub base: BaseType,
    /// Whether it is a real that is computed from a continuous sample.
    pub is_continuous: bool,
    /// The arm that it is in. It is part of a run only where that is true.
    pub arm: Option<Id>,
    inputs: Range<u32>,
    dependents: Range<u32>,
    /// For a Gaussian of constant spread, the reciprocal of its deviation and the logarithm of its peak.
    pub bell: Option<(f64, f64)>,
}

/// Each node comes after those that it depends on.
#[derive(Clone)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    pub spans: Vec<Span>,
    inputs: Vec<Id>,
    dependents: Vec<Id>,
    /// The samples.
    pub sites: Vec<Id>,
    /// For each hard observation, the samples that it ties together.
    pub blocks: Vec<Vec<Id>>,
    pub results: Results,
}

fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl Graph {
    pub fn new(program: &Program) -> Result<Self> {
        let mut builder = Builder::of(program);
        builder.solve_observations()?;
        let results: Vec<_> = program
            .interface
            .result
            .locations()
            .into_iter()
            .map(|own| (own, builder.at[own.index()]))
            .collect();
        let (drafts, results) = builder.finish(results)?;
        Ok(Self::link(drafts, results))
    }

    fn link(drafts: Vec<Draft>, results: Results) -> Self {
        let mut edges: Vec<(Id, Id)> = Vec::new();
        let (mut nodes, mut inputs, mut spans) = (Vec::<Node>::new(), Vec::new(), Vec::new());
        for (Draft { op, inputs: own, arm, base, span, .. }, id) in drafts.into_iter().zip(0..) {
            let node = |id: &Id| &nodes[*id as usize];
            edges.extend(
                own.iter()
                    .chain(&arm)
                    .filter(|source| !matches!(node(source).op, Op::Constant(_)))
                    .map(|source| (*source, id)),
            );
            let bell = match (&op, own.get(1).map(|spread| &node(spread).op)) {
                (Op::Sample(family) | Op::Density(family), Some(Op::Constant(spread)))
                    if family.is_gaussian() && spread.to_f64() > 0.0 =>
                {
                    let spread = spread.to_f64();
                    Some((family.deviation(spread).recip(), family.ln_density(&[0.0, spread], 0.0)))
                }
                _ => None,
            };
            let is_continuous = base == BaseType::Real
                && !matches!(op, Op::Apply(operator) if operator.is_stepped())
                && (matches!(op, Op::Sample(_)) || own.iter().any(|source| node(source).is_continuous));
            let first = inputs.len() as u32;
            inputs.extend(own);
            nodes.push(Node {
                op,
                base,
                is_continuous,
                arm,
                inputs: first..inputs.len() as u32,
                dependents: 0..0,
                bell,
            });
            spans.push(span);
        }
        edges.sort_unstable();
        edges.dedup();
        for ((source, _), position) in edges.iter().zip(0..) {
            let own = &mut nodes[*source as usize].dependents;
            *own = if own.end == 0 { position } else { own.start }..position + 1;
        }
        let of_kind = |is_wanted: fn(&Op) -> bool| {
            (0..).zip(&nodes).filter(|(_, node)| is_wanted(&node.op)).map(|(id, _)| id).collect::<Vec<Id>>()
        };
        let (sites, tests) = (
            of_kind(|op| matches!(op, Op::Sample(_))),
            of_kind(|op| matches!(op, Op::Observe | Op::Score | Op::Density(_))),
        );
        let dependents = edges.into_iter().map(|(_, dependent)| dependent).collect();
        let mut graph = Self { nodes, spans, inputs, dependents, sites, blocks: Vec::new(), results };
        let mut blocks: Vec<_> = tests
            .into_iter()
            .filter(|test| graph.may_rule_out(*test))
            .map(|test| graph.sources(test))
            .collect();
        blocks.sort();
        blocks.dedup();
        graph.blocks = blocks.into_iter().filter(|block| block.len() > 1).collect();
        graph
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn inputs(&self, node: &Node) -> &[Id] {
        &self.inputs[span(&node.inputs)]
    }

    pub fn dependents(&self, node: &Node) -> &[Id] {
        &self.dependents[span(&node.dependents)]
    }

    /// For each node, whether it weighs the run or one that does depends on it.
    pub fn weighed(&self) -> Vec<bool> {
        let mut is_weighed = vec![false; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            is_weighed[id] |=
                matches!(node.op, Op::Observe | Op::Score | Op::Density(_) | Op::Jacobian | Op::Miss);
            if is_weighed[id] {
                self.inputs(node)
                    .iter()
                    .chain(&node.arm)
                    .for_each(|input| is_weighed[*input as usize] = true);
            }
        }
        is_weighed
    }

    /// Makes a node forget the last of those that depend on it.
    pub fn drop_dependent(&mut self, id: Id) {
        let own = &mut self.nodes[id as usize].dependents;
        own.end = own.end.saturating_sub(1).max(own.start);
    }

    /// A weight that depends on a continuous value is taken to be positive.
    fn may_rule_out(&self, test: Id) -> bool {
        self.node(test).op == Op::Observe
            || !self.inputs(self.node(test)).iter().any(|input| self.node(*input).is_continuous)
    }

    /// The nearest samples that a node depends on, in order.
    fn sources(&self, start: Id) -> Vec<Id> {
        let (mut seen, mut found) =
            (indexmap::IndexSet::<Id, rustc_hash::FxBuildHasher>::from_iter([start]), Vec::new());
        for position in 0..MOST_TRACED {
            let Some(&id) = seen.get_index(position).filter(|_| found.len() < MOST_IN_BLOCK) else { break };
            let node = self.node(id);
            seen.extend(node.arm);
            match node.op {
                Op::Sample(_) => found.push(id),
                _ => seen.extend(self.inputs(node).iter().take(MOST_TRACED)),
            }
        }
        found.sort_unstable();
        found
    }
}
