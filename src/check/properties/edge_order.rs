//! `P⟦·⟧` is a sum of a product, so shuffling the edges of a graph and of its gates changes nothing.

use super::{Outcome, Subject, alike, same};
use crate::base::Result;
use crate::check::generate::Dice;
use crate::graph::FactorGraph;

fn shuffled(subject: &Subject) -> Result<FactorGraph> {
    let (mut graph, mut dice) = (subject.graph()?, Dice::new(subject.conditions.seed));
    graph.graph.for_each_graph(&mut |part| dice.shuffle(&mut part.edges));
    if let Some(crate::check::mutants::Fault::Summation(rewrite)) = subject.conditions.fault {
        rewrite(&mut graph);
    }
    Ok(graph)
}

pub(super) fn check(subject: &Subject) -> Outcome {
    let in_order = subject.graph()?.measure(&subject.inputs, &subject.budget())?;
    let shuffled = shuffled(subject)?.measure(&subject.inputs, &subject.budget())?;
    same(("the graph", &in_order), ("the graph shuffled", &shuffled), |point| subject.describe(point))
}

pub(super) fn check_figures(subject: &Subject) -> Outcome {
    let in_order = subject.graph_figures()?;
    alike(("the graph", in_order), ("the graph shuffled", &subject.integrate_graph(&shuffled(subject)?)?))
}
