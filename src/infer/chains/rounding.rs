//! Whether rounding decides the answer, as it does in `log (1.0 + exp x)` far below 0.
//!
//! Some of the kept runs are evaluated again, with the last bit of each continuous value nudged up or down. Where that
//! changes a weight, a comparison or a result, the doubles were too coarse.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::graph::{Graph, Id, Op};
use super::range;
use crate::base::{BaseType, Operator};

/// A chain audits as many of its runs as have this many nodes, within these bounds, and at most one in so many.
const AUDITED_NODES: usize = 200_000;
const AUDITS: [usize; 2] = [32, 256];
const LEAST_GAP: usize = 8;
/// How far the logarithm of a run's density may move, and in what share of the runs it may move further.
const MOST_LN_CHANGE: f64 = 0.05;
const MOST_FAULTY: f64 = 0.01;
/// How far a result may move, in its deviations. Less than the second is never of concern.
const MOST_SHIFT: f64 = 0.03;
const HARMLESS_SHIFT: f64 = 1e-12;

pub(in crate::infer) struct Audit<'g> {
    graph: &'g Graph,
    gap: usize,
    runs: u64,
    /// For each node, in how many runs it was the first to go wrong.
    faults: BTreeMap<Id, u32>,
    /// For each result, the sum of the squares of how far it moved.
    shifts: Vec<f64>,
    /// The value of each node in the nudged run, if it depends on anything that is rounded.
    nudged: Vec<Option<f64>>,
}

/// Whether it gives one of its operands as it is, but for the sign. `exact` are those that are not rounded.
fn is_exact(operator: Operator, mut exact: impl Iterator<Item = f64>) -> bool {
    use Operator::*;
    match operator {
        Add | Subtract => exact.any(|x| x == 0.0),
        Multiply | Divide => exact.any(|x| x.abs() == 1.0),
        other => matches!(other, Negate | Abs | Min | Max | Float),
    }
}

impl<'g> Audit<'g> {
    pub fn new(graph: &'g Graph, draws: usize) -> Self {
        let (shifts, nudged) = (vec![0.0; graph.results.len()], vec![None; graph.nodes.len()]);
        let audits = (AUDITED_NODES / graph.nodes.len().max(1)).clamp(AUDITS[0], AUDITS[1]);
        Self { graph, gap: (draws / audits).max(LEAST_GAP), runs: 0, faults: BTreeMap::new(), shifts, nudged }
    }

    pub fn wants(&self, draw: usize) -> bool {
        draw.is_multiple_of(self.gap)
    }

    /// Equal sizes go the same way, so that what is equal by construction stays so.
    fn nudge(&self, x: f64) -> f64 {
        let hash = (x.abs().to_bits() ^ self.runs).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        match x.is_normal() {
            true => if hash >> 63 == 0 { x.abs().next_up() } else { x.abs().next_down() }.copysign(x),
            false => x,
        }
    }

    /// `reweigh` says how the logarithm of a node's weight changes with its inputs and its value.
    pub fn inspect(
        &mut self,
        nodes: impl Iterator<Item = Id>,
        value_of: impl Fn(Id) -> f64,
        reweigh: impl Fn(Id, &[f64], f64) -> f64,
    ) {
        let graph = self.graph;
        self.runs += 1;
        self.nudged.fill(None);
        let (mut fault, mut ln_change) = (None, 0.0);
        for id in nodes {
            let (node, plain) = (graph.node(id), value_of(id));
            let inputs = graph.inputs(node);
            let nudged = |input: &Id| self.nudged[*input as usize];
            let is_drawn = matches!(node.op, Op::Sample(_)) && node.base == BaseType::Real;
            if !(is_drawn || inputs.iter().any(|input| nudged(input).is_some())) {
                continue;
            }
            let values: SmallVec<[f64; 3]> =
                inputs.iter().map(|input| nudged(input).unwrap_or(value_of(*input))).collect();
            let value = match &node.op {
                Op::Sample(_) => is_drawn.then(|| self.nudge(plain)),
                Op::Join => nudged(&inputs[if values[0] == 1.0 { 1 } else { 2 }]),
                Op::Select => nudged(&inputs[1 + values[0] as usize]),
                Op::Apply(operator) => {
                    let result = range::apply(*operator, &values, false).unwrap_or(plain);
                    let exact = || inputs.iter().filter(|it| nudged(it).is_none()).map(|it| value_of(*it));
                    let is_picked =
                        matches!(operator, Operator::Min | Operator::Max) && exact().any(|x| x == result);
                    match if operator.is_stepped() { BaseType::Int } else { node.base } {
                        BaseType::Real if is_picked || (result == 0.0 && plain == 0.0) => None,
                        BaseType::Real if is_exact(*operator, exact()) => Some(result),
                        BaseType::Real => Some(self.nudge(result)),
                        _ => {
                            fault = fault.or((result != plain).then_some(id));
                            None
                        }
                    }
                }
                _ => None,
            };
            ln_change += reweigh(id, &values, value.unwrap_or(plain));
            fault = fault.or((ln_change.abs() > MOST_LN_CHANGE).then_some(id));
            self.nudged[id as usize] = value;
        }
        fault.into_iter().for_each(|id| *self.faults.entry(id).or_default() += 1);
        for (shift, (_, id)) in self.shifts.iter_mut().zip(&graph.results) {
            *shift += self.nudged[*id as usize].map_or(0.0, |value| (value - value_of(*id)).powi(2));
        }
    }

    /// A node at which rounding matters. `columns` are the draws of the results.
    pub fn verdict(&self, columns: &[Vec<f64>]) -> Option<Id> {
        let faulty = f64::from(self.faults.values().sum::<u32>());
        if faulty > 1.0 + MOST_FAULTY * self.runs as f64 {
            return self.faults.iter().max_by_key(|(_, count)| **count).map(|(id, _)| *id);
        }
        let is_blurred = |squares: f64, draws: &[f64]| {
            let (shift, count) = ((squares / self.runs as f64).sqrt(), draws.len() as f64);
            shift > HARMLESS_SHIFT && {
                let mean = draws.iter().sum::<f64>() / count;
                shift > MOST_SHIFT * (draws.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / count).sqrt()
            }
        };
        let mut results = self.graph.results.iter().zip(&self.shifts).zip(columns);
        results.find(|((_, squares), draws)| is_blurred(**squares, draws)).map(|(((_, id), _), _)| *id)
    }
}
