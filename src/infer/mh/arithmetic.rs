//! What a trace needs of its numbers, and of its source of chance.

use crate::base::{Constant, Distribution, Operator, Result};
use crate::infer::chains::graph::{Node, Op};

/// The sampler has doubles and a generator, and its exact test has fractions and
/// tries every choice.
pub(crate) trait Arithmetic {
    type Value: Clone + PartialEq;
    type Weight: Clone + PartialEq;
    const ONE: Self::Weight;

    fn constant(constant: &Constant) -> Self::Value;
    /// Whether it is what an observation keeps. `is_bool` tells `true` from 1.
    fn is_zero(value: &Self::Value, is_bool: bool) -> bool;
    fn position(index: &Self::Value, length: usize) -> Option<usize>;
    /// `None` outside the operator's domain.
    fn apply(
        node: &Node,
        operator: Operator,
        operands: &[Self::Value],
        are_continuous: bool,
    ) -> Result<Option<Self::Value>>;
    fn density(
        node: &Node,
        family: Distribution,
        parameters: &[Self::Value],
        x: &Self::Value,
    ) -> Result<Weighed<Self::Weight>>;
    fn score(value: &Self::Value) -> Weighed<Self::Weight>;
    /// `ratio · new / old`
    fn rescale(ratio: &mut Self::Weight, new: &Self::Weight, old: &Self::Weight);
    /// An int or a bool that is this far from another.
    fn stepped(value: &Self::Value, by: i64, is_bool: bool) -> Self::Value;

    /// `None` if the parameters are invalid.
    fn draw(&mut self, family: Distribution, parameters: &[Self::Value]) -> Result<Option<Self::Value>>;
    fn below(&mut self, bound: usize) -> usize;
    /// True with probability `ratio · sizes[0] / sizes[1]`, or always if that is above 1.
    fn accepts(&mut self, ratio: &Self::Weight, sizes: [usize; 2]) -> bool;

    /// A Gaussian sample's value under new parameters, if it keeps its distance from the mean in deviations.
    fn carried(
        _family: Distribution,
        _old: &[Self::Value],
        _new: &[Self::Value],
        _x: &Self::Value,
    ) -> Option<Self::Value> {
        None
    }

    /// While a valid run is being sought, the weight that stands in for 0. The values are the inputs of a density,
    /// or the sides of an observed comparison.
    fn penalty(&self, _op: &Op, _values: &[Self::Value]) -> Option<Self::Weight> {
        None
    }

    /// Whether it is for want of range that a node with these inputs has no value, or the weight 0.
    fn is_out_of_range(_node: &Node, _inputs: &[Self::Value], _old_weight: &Self::Weight) -> bool {
        false
    }
}

pub(crate) enum Weighed<W> {
    Positive(W),
    Zero,
    /// An operation is outside its domain.
    Lost,
}
