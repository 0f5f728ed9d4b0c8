//! What a node does.

use crate::base::{Constant, Distribution, Operator};
use crate::imp::syntax::Loc;

pub(crate) type Id = u32;

/// The node of each location in the result.
pub(super) type Results = Vec<(Loc, Id)>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Op {
    Constant(Constant),
    Copy,
    Apply(Operator),
    /// An index, and then the options.
    Select,
    /// True where its input is this bool.
    Arm(bool),
    /// A condition, and the value from each of its arms.
    Join,
    Sample(Distribution),
    /// Weighs by the mass or density at its last input.
    Density(Distribution),
    Observe,
    Score,
    /// Divides by the size of a slope. The second input is the intercept.
    Jacobian,
    /// Rules the run out, unless its two inputs are equal: an atom where other runs have a density.
    Miss,
}

impl Op {
    pub fn is_gaussian(&self) -> bool {
        matches!(self, Self::Sample(family) if family.is_gaussian())
    }
}
