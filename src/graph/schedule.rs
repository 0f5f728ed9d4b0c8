//! An order in which to multiply a graph's factors so that every sum is over finitely many values.
//!
//! It is found from the variables that the edges share, so the edges may come in any order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Edge, Graph, Node};

pub(super) struct Schedule<'a> {
    pub steps: Vec<Step<'a>>,
    /// The free variables to which its own edges give values.
    pub limits: Vec<Node>,
    /// The other free variables.
    pub needs: Vec<Node>,
    /// A bound on how many variables have values at once.
    pub widest: usize,
}

pub(super) struct Step<'a> {
    /// `None` for a step that only introduces and sums.
    pub edge: Option<&'a Edge>,
    pub arms: Vec<Schedule<'a>>,
    /// Bound variables that no factor limits, which must first take every value of their type.
    pub unlimited: Vec<Node>,
    /// Bound variables that no later factor mentions.
    pub summed: Vec<Node>,
}

/// An edge that is not yet placed.
struct Pending<'a> {
    arms: Vec<Schedule<'a>>,
    limits: Vec<Node>,
    needs: Vec<Node>,
}

fn sorted(mut nodes: Vec<Node>) -> Vec<Node> {
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

impl<'a> Pending<'a> {
    /// A gate limits a variable only if both of its arms do.
    fn new(edge: &'a Edge) -> Self {
        let arms: Vec<_> = edge.factor.arms().iter().map(|arm| schedule(arm, &arm.bound)).collect();
        let both_limit = |node: &Node| arms.iter().all(|arm| arm.limits.binary_search(node).is_ok());
        let inner = || arms.iter().flat_map(|arm| arm.limits.iter().chain(&arm.needs)).copied();
        let needs = sorted(edge.factor.arguments().chain(inner().filter(|node| !both_limit(node))).collect());
        let limits = inner()
            .filter(both_limit)
            .chain(edge.factor.head())
            .filter(|node| needs.binary_search(node).is_err());
        Self { limits: sorted(limits.collect()), needs, arms }
    }
}

/// The schedule for `new bound in { graph.edges }`.
pub(super) fn schedule<'a>(graph: &'a Graph, bound: &[Node]) -> Schedule<'a> {
    let mut pending: Vec<_> = graph.edges.iter().map(Pending::new).collect();
    let is_bound: FxHashSet<Node> = bound.iter().copied().collect();
    let limited: FxHashSet<Node> = pending.iter().flat_map(|edge| &edge.limits).copied().collect();
    let (order, guessed) = order(&pending, &limited);

    // What the edges cannot limit, a free variable gets from outside and a bound one from its type.
    let needed = pending.iter().flat_map(|edge| &edge.needs).filter(|node| !limited.contains(node));
    let unlimited = sorted(
        needed.chain(&guessed).chain(bound.iter().filter(|node| !limited.contains(node))).copied().collect(),
    );
    let limits =
        limited.iter().filter(|node| !is_bound.contains(node) && unlimited.binary_search(node).is_err());
    let limits = sorted(limits.copied().collect());
    let (unlimited, needs) = unlimited.into_iter().partition(|node| is_bound.contains(node));

    let mut steps = vec![Step { edge: None, arms: Vec::new(), unlimited, summed: Vec::new() }];
    let mut span_of: FxHashMap<Node, (usize, usize)> = FxHashMap::default();
    for index in order {
        let Pending { arms, limits, needs } = &mut pending[index];
        for node in limits.iter().chain(&*needs) {
            span_of.entry(*node).or_insert((steps.len(), 0)).1 = steps.len();
        }
        steps.push(Step {
            edge: Some(&graph.edges[index]),
            arms: std::mem::take(arms),
            unlimited: Vec::new(),
            summed: Vec::new(),
        });
    }
    bound.iter().for_each(|node| steps[span_of.get(node).map_or(0, |span| span.1)].summed.push(*node));

    let mut introduced = vec![0; steps.len()];
    span_of.values().for_each(|&(first, _)| introduced[first] += 1);
    let (mut alive, mut widest) = (0_usize, 0);
    for (step, introduced) in steps.iter().zip(introduced) {
        alive += introduced;
        widest = widest.max(alive + step.arms.iter().map(|arm| arm.widest).max().unwrap_or(0));
        alive = alive.saturating_sub(step.summed.len());
    }
    Schedule { steps, limits, needs, widest }
}

/// Takes the first edge whose arguments all have values, again and again. Where a cycle leaves none,
/// some variables are taken to have values anyway, and those are returned too.
fn order(pending: &[Pending], limited: &FxHashSet<Node>) -> (Vec<usize>, Vec<Node>) {
    let mut waiting: FxHashMap<Node, Vec<usize>> = FxHashMap::default();
    let mut missing = vec![0; pending.len()];
    for (index, edge) in pending.iter().enumerate() {
        for node in edge.needs.iter().filter(|node| limited.contains(node)) {
            waiting.entry(*node).or_default().push(index);
            missing[index] += 1;
        }
    }
    let mut ready: BinaryHeap<_> =
        (0..pending.len()).filter(|&index| missing[index] == 0).map(Reverse).collect();
    let (mut order, mut guessed) = (Vec::with_capacity(pending.len()), Vec::new());
    while order.len() < pending.len() {
        let valued = match ready.pop() {
            Some(Reverse(index)) => {
                order.push(index);
                &pending[index].limits[..]
            }
            None => {
                guessed.extend(waiting.keys().min());
                &guessed[guessed.len() - 1..]
            }
        };
        for index in valued.iter().flat_map(|node| waiting.remove(node)).flatten() {
            missing[index] -= 1;
            ready.extend((missing[index] == 0).then_some(Reverse(index)));
        }
    }
    (order, guessed)
}
