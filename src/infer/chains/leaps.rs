//! How far one switch can move a result: a branch, an index or a discrete sample that goes the other way.
//!
//! Draws say nothing of a switch that they never throw, though it may carry most of a mean. So one pass evaluates a
//! usual run, and keeps for each node the least and the greatest value that a single switch gives it.

use smallvec::SmallVec;

use super::graph::{Graph, Op};
use crate::base::{BaseType, Distribution};
use crate::numeric::incomplete::Tails;

/// The levels one deviation below and above the middle of a Gaussian.
const LEVELS: [f64; 3] = [0.16, 0.5, 0.84];

#[derive(Clone, Copy)]
struct Swing {
    usual: f64,
    ends: [f64; 2],
}

impl Swing {
    fn at(usual: f64) -> Self {
        let usual = if usual.is_finite() { usual } else { 1.0 };
        Self { usual, ends: [usual; 2] }
    }

    fn reaching(self, x: f64) -> Self {
        if x.is_finite() { Self { ends: [self.ends[0].min(x), self.ends[1].max(x)], ..self } } else { self }
    }
}

/// Visits the operands with each in turn at either of its ends.
fn for_each_switch(operands: &[Swing], mut visit: impl FnMut(&[f64])) {
    let mut values: SmallVec<[f64; 3]> = operands.iter().map(|operand| operand.usual).collect();
    for (position, operand) in operands.iter().enumerate() {
        for end in operand.ends.into_iter().filter(|end| *end != operand.usual) {
            values[position] = end;
            visit(&values);
        }
        values[position] = operand.usual;
    }
}

/// The middle of a distribution, and its width.
fn bulk(family: Distribution, parameters: &[f64]) -> Option<(f64, f64)> {
    family.takes_doubles(parameters).then(|| match (family, parameters) {
        (_, &[mean, spread]) if family.is_gaussian() => (mean, family.deviation(spread)),
        (Distribution::Poisson, &[rate]) => (rate.round(), rate.sqrt()),
        _ => {
            let [low, middle, high] =
                LEVELS.map(|level| family.quantile(parameters, Tails::from_ln_below(level.ln())));
            (middle, (high - low) / 2.0)
        }
    })
}

fn drawn(family: Distribution, parameters: &[Swing], is_weighed: bool) -> Swing {
    let usual: SmallVec<[f64; 3]> = parameters.iter().map(|parameter| parameter.usual).collect();
    if matches!(family, Distribution::Bernoulli | Distribution::Categorical) {
        return Swing::at(0.0).reaching((parameters.len() - 1).max(1) as f64);
    }
    let Some((middle, width)) = bulk(family, &usual) else { return Swing::at(1.0) };
    // A vague prior says nothing of where the data put a sample.
    let is_vague = is_weighed && middle.abs() < 3.0 * width;
    let mut swing = Swing::at(if is_vague { middle.clamp(-1.0, 1.0) } else { middle });
    if family.result_type() == BaseType::Int {
        swing = swing.reaching(swing.usual + 1.0).reaching((swing.usual - 1.0).max(0.0));
    }
    for_each_switch(parameters, |parameters| {
        if let Some((other_middle, other_width)) = bulk(family, parameters) {
            let (moved, widened) = (swing.usual + other_middle - middle, (other_width - width).max(0.0));
            swing = swing.reaching(moved + widened.copysign(other_middle - middle));
        }
    });
    swing
}

/// For each of the graph's results. `is_weighed` says of each node whether an observation depends on it.
pub(super) fn of_results(graph: &Graph, is_weighed: &[bool]) -> Vec<f64> {
    let mut is_needed = vec![false; graph.nodes.len()];
    graph.results.iter().for_each(|(_, id)| is_needed[*id as usize] = true);
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        if is_needed[id] {
            graph.inputs(node).iter().for_each(|input| is_needed[*input as usize] = true);
        }
    }
    let mut swings: Vec<Swing> = Vec::with_capacity(graph.nodes.len());
    for (id, node) in graph.nodes.iter().enumerate() {
        let read = graph.inputs(node).iter().filter(|_| is_needed[id]);
        let inputs: SmallVec<[Swing; 3]> = read.map(|input| swings[*input as usize]).collect();
        swings.push(match &node.op {
            _ if !is_needed[id] => Swing::at(0.0),
            Op::Constant(constant) => Swing::at(constant.to_f64()),
            _ if node.base == BaseType::Bool => Swing::at(0.0).reaching(1.0),
            Op::Sample(family) => drawn(*family, &inputs, is_weighed[id]),
            Op::Apply(operator) => {
                let apply = |values: &[f64]| operator.on_doubles(values, node.base == BaseType::Int);
                let usual: SmallVec<[f64; 3]> = inputs.iter().map(|input| input.usual).collect();
                let Some(mut swing) = apply(&usual).filter(|x| x.is_finite()).map(Swing::at) else {
                    swings.push(Swing::at(1.0));
                    continue;
                };
                for_each_switch(&inputs, |values| swing = swing.reaching(apply(values).unwrap_or(f64::NAN)));
                swing
            }
            Op::Join | Op::Select if inputs.len() > 1 => {
                // The option nearest to 0 is taken as usual, so that a chain of branches does not add its leaps up.
                let options = || inputs[1..].iter();
                let usual = options().map(|option| option.usual).min_by(|a, b| a.abs().total_cmp(&b.abs()));
                options()
                    .flat_map(|option| option.ends)
                    .fold(Swing::at(usual.unwrap_or(0.0)), Swing::reaching)
            }
            _ => Swing::at(0.0),
        });
    }
    let leap = |Swing { usual, ends }| f64::max(ends[1] - usual, usual - ends[0]);
    graph.results.iter().map(|(_, id)| leap(swings[*id as usize])).collect()
}
