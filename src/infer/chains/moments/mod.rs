//! Whether a result has a mean and a variance, which no average of draws can show.
//!
//! One pass over the graph gives each node a `reach`: its range under the prior, with a bound on each `tail`. A moment
//! that the prior has, the posterior has too. Where observations may have tamed a heavy tail, the draws decide.

mod operation;
mod reach;
mod sample;
mod tail;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{Graph, Id, Node, Op};
use crate::base::{Absence, BaseType, Operator};
use crate::imp::syntax::Loc;
use reach::{Grain, Reach};
use tail::Tail;

/// The draws vouch for a moment if the index of their tail is this many times its order.
const MARGIN: f64 = 1.3;
/// A tail of fewer draws than this vouches for nothing.
const LEAST_IN_TAIL: usize = 10;

/// What is known of the tails of each node.
pub(super) struct Tails {
    reaches: Vec<Reach>,
    results: FxHashMap<Loc, Id>,
    /// Whether some run may leave an operation's domain, which can cut any tail off.
    may_lose_mass: bool,
    /// Whether a score is unbounded, so that it can make any tail heavier.
    is_tilted: bool,
}

/// The constants between which every run is observed to keep a node.
fn observed_bounds(graph: &Graph) -> FxHashMap<Id, [f64; 2]> {
    use Operator::{And, Greater, GreaterEqual, Less, LessEqual};
    let observations = graph.nodes.iter().filter(|node| node.op == Op::Observe && node.arm.is_none());
    let mut holding: indexmap::IndexSet<Id> = observations.map(|node| graph.inputs(node)[0]).collect();
    let (mut bounds, mut next) = (FxHashMap::default(), 0);
    while let Some(node) = holding.get_index(next).map(|id| graph.node(*id)) {
        next += 1;
        let (lesser, greater) = match (&node.op, graph.inputs(node)) {
            (Op::Apply(Less | LessEqual), &[a, b]) | (Op::Apply(Greater | GreaterEqual), &[b, a]) => (a, b),
            (Op::Apply(And), both) => {
                holding.extend(both);
                continue;
            }
            _ => continue,
        };
        for (side, bounded, bound) in [(0, greater, lesser), (1, lesser, greater)] {
            if let Op::Constant(constant) = &graph.node(bound).op {
                bounds.entry(bounded).or_insert([f64::NEG_INFINITY, f64::INFINITY])[side] = constant.to_f64();
            }
        }
    }
    bounds
}

impl Tails {
    pub fn of(graph: &Graph) -> Self {
        let (bounds, mut samples) = (observed_bounds(graph), 0);
        let mut tails = Self {
            reaches: Vec::new(),
            results: graph.results.iter().copied().collect(),
            may_lose_mass: false,
            is_tilted: false,
        };
        for ((node, is_weighed), id) in graph.nodes.iter().zip(graph.weighed()).zip(0..) {
            samples += u32::from(matches!(node.op, Op::Sample(_)));
            let mut reach = tails.next(graph, node, 1_u64.rotate_left(samples));
            if let Some(&[least, most]) = bounds.get(&id) {
                reach = reach.at_least(least).negated().at_least(-most).negated();
            }
            if is_weighed {
                reach.grain = if reach.grain == Grain::Smooth { Grain::Unknown } else { reach.grain };
                reach = reach.with_tails(Tail::in_doubt);
            }
            tails.reaches.push(reach);
        }
        tails
    }

    /// The reach of the node after those so far. If it is a sample, it has the bit `source`.
    fn next(&mut self, graph: &Graph, node: &Node, source: u64) -> Reach {
        let ids = graph.inputs(node);
        let inputs: SmallVec<[Reach; 3]> = ids.iter().map(|id| self.reaches[*id as usize]).collect();
        self.is_tilted |= node.op == Op::Score && !inputs[0].is_bounded();
        self.may_lose_mass = self.may_lose_mass
            || match &node.op {
                Op::Sample(family) => sample::may_fail(*family, &inputs),
                Op::Apply(operator) => operation::may_fail(*operator, &inputs),
                other => *other == Op::Select,
            };
        let (mut reach, source) = match &node.op {
            Op::Constant(constant) => (Reach::among(constant.to_f64(), constant.to_f64()), 0),
            Op::Sample(family) => (sample::reach(*family, &inputs, source), source),
            Op::Apply(operator) => {
                (operation::reach(*operator, node.base, &inputs, ids[0] == ids[ids.len() - 1]), 0)
            }
            Op::Copy => (inputs[0], 0),
            Op::Select | Op::Join if inputs.len() > 1 => {
                (inputs[2..].iter().fold(inputs[1], |a, b| a.or(*b)), 0)
            }
            _ => (Reach::among(0.0, 1.0), 0),
        };
        let is_function = matches!(node.op, Op::Apply(_));
        if reach.grain == Grain::Finite
            || (is_function && inputs.iter().all(|input| input.grain == Grain::Finite))
        {
            reach = Reach::among(reach.low.at, reach.high.at);
        } else if node.base == BaseType::Int {
            reach.grain = Grain::Whole;
        }
        let arm = node.arm.map_or(0, |arm| self.reaches[arm as usize].sources);
        Reach { sources: inputs.iter().fold(source | arm, |all, input| all | input.sources), ..reach }
    }

    /// The least and the greatest value that a result may take.
    pub fn range(&self, result: Loc) -> [f64; 2] {
        let reach = &self.reaches[self.results[&result] as usize];
        [reach.low.at, reach.high.at]
    }

    /// Whether a result's moment of this order is sure to diverge.
    pub fn diverges(&self, result: Loc, order: f64) -> bool {
        let mut tails = self.reaches[self.results[&result] as usize].tails();
        !self.may_lose_mass && tails.any(|tail| tail.is_tight && !tail.has_moment(order))
    }

    /// Why a result has no figure for its mean, and why none for its variance.
    pub fn absences(&self, result: Loc, draws: impl Iterator<Item = f64> + Clone) -> [Option<Absence>; 2] {
        let reach = &self.reaches[self.results[&result] as usize];
        let index =
            std::cell::LazyCell::new(|| tail_index(draws.clone().collect(), reach.grain == Grain::Whole));
        [1.0, 2.0].map(|order| {
            let doubtful = || reach.tails().filter(|tail| !tail.has_moment(order));
            let is_sure = reach.is_bounded() || (doubtful().next().is_none() && !self.is_tilted);
            if self.diverges(result, order) {
                return Some(Absence::Divergent);
            }
            let exists = is_sure || (!doubtful().any(|tail| tail.is_hidden) && *index > MARGIN * order);
            (!exists).then_some(Absence::Unknown)
        })
    }
}

/// Hill's estimate of the order at which the moments of the draws stop, from those farthest from the median.
fn tail_index(mut draws: Vec<f64>, are_whole: bool) -> f64 {
    let count = draws.len();
    let median = *draws.select_nth_unstable_by(count / 2, f64::total_cmp).1;
    let mut distances: Vec<_> = draws.iter().map(|x| (x - median).abs() + f64::from(are_whole)).collect();
    distances.retain(|distance| *distance > 0.0);
    let in_tail = (3 * distances.len().isqrt()).min(distances.len() / 40);
    if in_tail < LEAST_IN_TAIL {
        return 0.0;
    }
    let (farthest, start, _) = distances.select_nth_unstable_by(in_tail, |a, b| b.total_cmp(a));
    in_tail as f64 / farthest.iter().map(|distance| distance.ln() - start.ln()).sum::<f64>()
}
