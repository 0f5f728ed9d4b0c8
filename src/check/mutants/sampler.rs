//! Faults in the sampler's acceptance ratio and in its dependency graph.

use crate::base::Rational;
use crate::infer::chains::graph::Graph;
use crate::infer::mh::trace::Change;

/// `d(x') p(x, x') / (d(x) p(x', x))`: the proposals' densities are squared in, where they should cancel.
pub(super) fn inverted_proposals(change: Change<Rational>) -> Change<Rational> {
    let kept = &change.kept * &(&change.drawn / &change.dropped).pow(2);
    Change { kept, sizes: [change.sizes[1], change.sizes[0]], ..change }
}

pub(super) fn uncorrected_size(change: Change<Rational>) -> Change<Rational> {
    Change { sizes: [1, 1], ..change }
}

pub(super) fn stale_dependent(graph: &mut Graph) {
    graph.sites.clone().into_iter().for_each(|site| graph.drop_dependent(site));
}
