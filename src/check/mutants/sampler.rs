//! Faults in the samplers: in an acceptance ratio, a dependency graph, a log density and a gradient.

use crate::base::Rational;
use crate::infer::chains::graph::Graph;
use crate::infer::mh::trace::Change;
use crate::infer::nuts::tape::{Kernel, Tape};
use crate::infer::nuts::target::Terms;
use crate::infer::nuts::term::Term;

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

pub(super) fn missing_jacobian(terms: &mut Terms) {
    terms.ln_jacobian = Term::ZERO;
}

pub(super) fn half_product_rule(tape: &mut Tape) {
    tape.batches
        .iter_mut()
        .filter(|batch| batch.kernel == Kernel::Product)
        .for_each(|batch| batch.is_varied[1] = false);
}
