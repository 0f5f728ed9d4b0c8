//! `P⟦·⟧` is a sum of a product, so shuffling the edges of a graph and of its gates changes nothing.

use super::{Outcome, Subject, same};
use crate::check::generate::Dice;

pub(super) fn check(subject: &Subject) -> Outcome {
    let (mut graph, mut dice) = (subject.graph()?, Dice::new(subject.conditions.seed));
    let in_order = graph.measure(&subject.inputs, &subject.budget())?;
    graph.graph.for_each_graph(&mut |part| dice.shuffle(&mut part.edges));
    if let Some(crate::check::mutants::Fault::Summation(rewrite)) = subject.conditions.fault {
        rewrite(&mut graph);
    }
    let shuffled = graph.measure(&subject.inputs, &subject.budget())?;
    same(("the graph", &in_order), ("the graph shuffled", &shuffled), |point| subject.describe(point))
}
