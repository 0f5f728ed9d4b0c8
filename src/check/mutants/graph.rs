//! Faults in building or summing a factor graph, as rewrites of it.

use rustc_hash::FxHashSet;

use crate::base::{BaseType, Numbered};
use crate::graph::FactorGraph;
use crate::graph::syntax::{Edge, Factor};

fn for_each_factor(graph: &mut FactorGraph, mut rewrite: impl FnMut(&mut Factor)) {
    graph.graph.for_each_graph(&mut |part| part.edges.iter_mut().for_each(|edge| rewrite(&mut edge.factor)));
}

pub(super) fn swapped_gate_arms(graph: &mut FactorGraph) {
    for_each_factor(graph, |factor| {
        if let Factor::Gate(_, arms) = factor {
            arms.swap(0, 1);
        }
    });
}

/// Only bools are freed. Any other variable would make the sum infinite, which is too easy to notice.
pub(super) fn unsummed_gate_locals(graph: &mut FactorGraph) {
    let types = &graph.interface.types;
    graph.graph.for_each_graph(&mut |part| part.bound.retain(|node| types[node.index()] != BaseType::Bool));
}

/// Removes each `Constant` edge whose variable is the head of an edge before it.
fn drop_repeated_constants(edges: &mut Vec<Edge>) {
    let mut heads = FxHashSet::default();
    edges.retain(|edge| {
        edge.factor.head().is_none_or(|head| heads.insert(head))
            || !matches!(edge.factor, Factor::Constant(..))
    });
}

pub(super) fn merged_constants(graph: &mut FactorGraph) {
    graph.graph.for_each_graph(&mut |part| drop_repeated_constants(&mut part.edges));
}

pub(super) fn reversed_select(graph: &mut FactorGraph) {
    for_each_factor(graph, |factor| {
        if let Factor::Select(_, _, options) = factor {
            options.reverse();
        }
    });
}

pub(super) fn dropped_score(graph: &mut FactorGraph) {
    graph
        .graph
        .for_each_graph(&mut |part| part.edges.retain(|edge| !matches!(edge.factor, Factor::Score(_))));
}

/// Read as an assignment, a `Constant` edge is overwritten by a later edge for the same variable.
pub(super) fn replayed(graph: &mut FactorGraph) {
    let edges = &mut graph.graph.edges;
    edges.reverse();
    drop_repeated_constants(edges);
    edges.reverse();
}

/// Drops what each arm observes of its own variables.
pub(super) fn unweighed_arms(graph: &mut FactorGraph) {
    graph.graph.for_each_graph(&mut |part| {
        for edge in &mut part.edges {
            let Factor::Gate(_, arms) = &mut edge.factor else { continue };
            for arm in arms.iter_mut() {
                let mut defined = Vec::new();
                arm.edges.retain(|own| {
                    let is_observation = matches!(own.factor, Factor::Constant(x, _) if defined.contains(&x));
                    defined.extend(own.factor.head());
                    !is_observation
                });
            }
        }
    });
}
