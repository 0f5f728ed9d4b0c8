//! `P⟦·⟧` is a sum of a product, so shuffling the edges of a graph and of its gates changes nothing.

use super::outcome::{Outcome, alike, both, same};
use crate::base::Result;
use crate::check::dice::Dice;
use crate::check::subject::Subject;
use crate::graph::FactorGraph;

const IN_ORDER: &str = "the graph";
const SHUFFLED: &str = "the graph shuffled";

fn shuffled(subject: &Subject) -> Result<FactorGraph> {
    let (mut graph, mut dice) = (subject.graph()?, Dice::new(subject.conditions.seed));
    graph.graph.for_each_graph(&mut |part| dice.shuffle(&mut part.edges));
    if let Some(crate::check::mutants::Fault::Summation(rewrite)) = subject.conditions.fault {
        rewrite(&mut graph);
    }
    Ok(graph)
}

pub(super) fn check(subject: &Subject) -> Outcome {
    let summed = shuffled(subject)?.measure(&subject.inputs, &subject.budget());
    let (in_order, shuffled) = both((IN_ORDER, subject.summation()), (SHUFFLED, summed))?;
    same((IN_ORDER, in_order), (SHUFFLED, &shuffled), |point| subject.describe(point))
}

pub(super) fn check_figures(subject: &Subject) -> Outcome {
    alike((IN_ORDER, subject.graph_figures()), (SHUFFLED, subject.integrate_graph(&shuffled(subject)?)))
}
