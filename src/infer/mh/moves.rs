//! The proposals that need no tuning. They are all that a discrete program gets, and are tested exactly.

use super::arithmetic::Arithmetic;
use super::trace::{Change, Trace};
use crate::base::{BaseType, Distribution, Result};
use crate::infer::chains::graph::{Id, Op};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Move {
    /// Changes this sample, which is part of every run.
    Site(Id),
    /// Changes one of the run's samples, chosen at random.
    AnySite,
    /// Draws afresh the samples that one observation ties together, or two of them.
    Block,
    /// Draws every sample afresh, so that every valid run can be reached from every other.
    Whole,
}

impl<A: Arithmetic> Trace<'_, A> {
    /// Draws a sample afresh, or takes a step from its value, which is as likely as the step back.
    pub fn propose_at(&mut self, site: Id) {
        let node = self.graph.node(site);
        if node.base == BaseType::Real || self.arithmetic.below(2) == 0 {
            return self.redraw(site);
        }
        let is_wide = !matches!(node.op, Op::Sample(Distribution::Bernoulli | Distribution::Categorical));
        let size = if is_wide { [1, 1, 2, 5, 20][self.arithmetic.below(5)] } else { 1 };
        let step = if node.base == BaseType::Bool || self.arithmetic.below(2) == 0 { size } else { -size };
        self.give(site, A::stepped(self.value(site), step, node.base == BaseType::Bool));
    }

    /// A sample of the run, unless it has none.
    pub fn any_site(&mut self) -> Option<Id> {
        (!self.sites.is_empty()).then(|| self.sites[self.arithmetic.below(self.sites.len())])
    }

    /// Makes the change, which must then be settled. `None` if there is none, or if the new run has weight 0.
    pub fn propose(&mut self, kind: Move) -> Result<Option<Change<A::Weight>>> {
        match kind {
            Move::Site(site) => self.propose_at(site),
            Move::AnySite => self.any_site().into_iter().for_each(|site| self.propose_at(site)),
            Move::Block if self.graph.blocks.is_empty() => {}
            Move::Block => {
                let block = &self.graph.blocks[self.arithmetic.below(self.graph.blocks.len())];
                if block.len() > 2 && self.arithmetic.below(2) == 0 {
                    let first = self.arithmetic.below(block.len());
                    let second = (first + 1 + self.arithmetic.below(block.len() - 1)) % block.len();
                    [first, second].into_iter().for_each(|position| self.redraw(block[position]));
                } else {
                    block.iter().for_each(|site| self.redraw(*site));
                }
            }
            Move::Whole => self.graph.sites.iter().for_each(|site| self.redraw(*site)),
        }
        // Only a choice among the run's own samples depends on how many there are.
        Ok(self
            .propagate(false)?
            .map(|change| if kind == Move::AnySite { change } else { Change { sizes: [1, 1], ..change } }))
    }

    /// Accepts with the probability of Metropolis and Hastings. The densities of what was drawn and dropped are in
    /// the target and in the proposals alike, so they cancel.
    pub fn decide(&mut self, change: Option<Change<A::Weight>>) -> bool {
        let accepts = change.is_some_and(|change| self.arithmetic.accepts(&change.kept, change.sizes));
        self.settle(accepts);
        accepts
    }
}
