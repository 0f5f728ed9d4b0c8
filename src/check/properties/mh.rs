//! Each move of the sampler is in detailed balance with the density of the runs, together they reach every run, and
//! that density gives the oracle's measure. So the posterior is the one stationary distribution.
//! After every move, the trace is what a full run on its samples gives.

use indexmap::IndexMap;

use super::outcome::{Outcome, Verdict, both, same, unless};
use crate::base::{Constant, Rational, Result};
use crate::check::mutants::Fault;
use crate::check::subject::Subject;
use crate::check::transitions::Fractions;
use crate::infer::chains::graph::Graph;
use crate::infer::mh::moves::Move;
use crate::infer::mh::trace::{Status, Trace};
use crate::infer::{Engine, Model, reference};
use crate::measure::Finite;

/// The runs, valid or not, of a generated program and of a given one.
const MOST_RUNS: [usize; 2] = [24, 200];

type Exact<'g> = Trace<'g, Fractions>;
/// The value of each sample that is part of a run.
type Samples = Vec<Option<Constant>>;

fn samples(trace: &Exact) -> Samples {
    trace
        .graph
        .sites
        .iter()
        .map(|site| &trace.slots[*site as usize])
        .map(|slot| (slot.status != Status::Absent).then(|| slot.value.clone()))
        .collect()
}

/// Visits what comes of each way that `step` can choose, with its probability.
fn for_each_outcome<'g>(
    start: &Exact<'g>,
    step: impl Fn(&mut Exact<'g>) -> Result<bool>,
    mut visit: impl FnMut(Exact<'g>, bool, Rational) -> Outcome,
) -> Outcome {
    let mut script = Some(Fractions::default());
    while let Some(choices) = script {
        let mut trace = start.with(choices);
        let is_kept = step(&mut trace)?;
        let mut choices = std::mem::take(&mut trace.arithmetic);
        visit(trace, is_kept, choices.probability.take().unwrap_or(Rational::ONE))?;
        script = choices.successor();
    }
    Ok(())
}

/// Every valid run, each evaluated from nothing, with its density.
fn valid_runs(graph: &Graph, most: usize) -> Result<IndexMap<Samples, (Exact<'_>, Rational)>, Verdict> {
    let (mut runs, mut count) = (IndexMap::new(), 0);
    let from_nothing = |trace: &mut Exact| {
        trace.redraw_all();
        let is_valid = trace.propagate(false)?.is_some();
        trace.settle(is_valid);
        Ok(is_valid)
    };
    for_each_outcome(&Trace::new(graph, Fractions::default()), from_nothing, |trace, is_valid, _| {
        let density = trace.slots.iter().fold(Rational::ONE, |product, slot| &product * &slot.weight);
        runs.extend(is_valid.then(|| (samples(&trace), (trace, density))));
        count += 1;
        if count > most { Err(Verdict::Skipped(format!("it has more than {most} runs"))) } else { Ok(()) }
    })?;
    Ok(runs)
}

pub(super) fn check(subject: &Subject) -> Outcome {
    let (program, fault) = (subject.closed_imp()?, subject.conditions.fault);
    let mut graph = Graph::new(&program)?;
    if let Some(Fault::Dependencies(rewrite)) = fault {
        rewrite(&mut graph);
    }
    let runs = valid_runs(&graph, MOST_RUNS[usize::from(!subject.is_generated())])?;
    let result = |(trace, density): &(Exact, Rational)| {
        let value = |location| {
            trace
                .value(
                    graph.results.iter().find(|(kept, _)| *kept == location).expect("it is in the result").1,
                )
                .clone()
        };
        Ok((program.interface.result.read(&value)?, density.clone()))
    };
    let stationary = runs.values().map(result).collect::<Result<Finite<_>>>();
    let (name, truth) = (
        "the density of the sampler's runs",
        reference::measure(&Model::Imp(program.clone()), Engine::Imp, &subject.budget()),
    );
    let (truth, stationary) = both(("I⟦·⟧", truth), (name, stationary))?;
    same(("I⟦·⟧", &truth), (name, &stationary), |value| format!("the result {value}"))?;

    let always = graph.sites.iter().filter(|site| graph.node(**site).arm.is_none());
    let mut reached = vec![vec![false; runs.len()]; runs.len()];
    for kind in
        [Move::AnySite, Move::Block, Move::Whole].into_iter().chain(always.map(|site| Move::Site(*site)))
    {
        let step = |trace: &mut Exact| {
            let change = trace.propose(kind)?;
            Ok(trace.decide(if let Some(Fault::Acceptance(rewrite)) = fault {
                change.map(rewrite)
            } else {
                change
            }))
        };
        // The density of a run times the probability of moving from it to another.
        let mut flows = vec![vec![Rational::ZERO; runs.len()]; runs.len()];
        for (from, (start, density)) in runs.values().enumerate() {
            for_each_outcome(start, step, |trace, _, probability| {
                let to = runs.get_index_of(&samples(&trace)).filter(|to| {
                    runs[*to].0.slots == trace.slots && runs[*to].0.sites.len() == trace.sites.len()
                });
                let to = to.ok_or_else(|| {
                    Verdict::Failed(format!(
                        "after the move {kind:?}, the trace is not what a full run gives"
                    ))
                })?;
                flows[from][to] += &(density * &probability);
                reached[from][to] = true;
                Ok(())
            })?;
        }
        let is_balanced = (0..runs.len()).all(|a| (0..a).all(|b| flows[a][b] == flows[b][a]));
        unless(is_balanced, || format!("the move {kind:?} is not in detailed balance"))?;
    }
    unless(reached.iter().flatten().all(|is_reached| *is_reached), || {
        "some valid run cannot be reached from another in one move".to_owned()
    })
}
