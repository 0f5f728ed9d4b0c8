//! What a measure may use in place of a constant.

use std::hash::Hash;

use super::{Constant, Operator, Result};

/// The scalars in the points of a [`Measure`](crate::measure::Measure).
pub trait Scalar: Clone + Eq + Hash + From<Constant> {
    /// The scalar's value, if it is known outright.
    fn constant(&self) -> Option<&Constant>;

    /// A bool scalar that says whether the operator is defined at these operands.
    fn in_domain(operator: Operator, operands: &[Self]) -> Result<Self>;

    /// The operator's result at operands in its domain.
    fn apply(operator: Operator, operands: &[Self]) -> Result<Self>;

    /// An int that is the same where this one is a position in an array of this length, and elsewhere is none.
    /// An int of infinite range can give one of finite range.
    fn as_index(&self, _length: usize) -> Self {
        self.clone()
    }
}
