//! What the integrator asks of a function.

use smallvec::SmallVec;

use crate::numeric::interval::Interval;
use crate::numeric::rectangle::Rectangle;
use crate::numeric::wide::Wide;

pub(crate) const HORIZON: f64 = (1_u64 << 40) as f64;

/// One for each output of an integrand. The first output is never negative.
pub(crate) type Values = SmallVec<[Interval; 4]>;
pub(crate) type Sizes = SmallVec<[Wide; 4]>;

/// A part of the domain, on which the variable runs from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    /// It may be infinite. In a sum, it is the number of terms.
    pub length: f64,
    pub is_sum: bool,
    /// Whether each value is itself an integral.
    pub is_nested: bool,
    /// Whether the function may jump to 0 somewhere, so that a smaller box can do far better than a larger one.
    pub has_edge: bool,
}

/// How hard to work on a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Care {
    /// A few digits too high will do.
    Loose,
    Tight,
}

/// The integral or sum of one output from some point on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tail {
    Within(Interval),
    Divergent,
}

/// A function with several outputs. A `slack` gives for each a size, or an error, that is too small to matter.
/// It is infinite for an output that is no longer wanted.
pub(crate) trait Integrand {
    fn legs(&self) -> &[Leg];

    /// A bound on each output throughout the place. Off the real axis, it is infinite unless the output is analytic.
    fn bound(&mut self, leg: usize, place: Rectangle, slack: &[Wide], care: Care) -> Sizes;

    /// The outputs at `from + offset`. That sum is left to the integrand, which may have more digits for it.
    fn at(&mut self, leg: usize, from: f64, offset: Interval, slack: &[Wide]) -> Values;

    /// Without this, an infinite leg is followed only to a far horizon, and the result is not proved.
    fn tails(&mut self, _leg: usize, _start: f64) -> Option<Vec<Tail>> {
        None
    }

    /// How far an infinite leg is followed if its tail has no bound of its own.
    fn horizon(&self) -> f64 {
        HORIZON
    }

    /// Is told that the latest point is a node of a rule, with this weight.
    fn note_node(&mut self, _weight: Interval) {}

    /// Is told that this many values of panels were weighed against each other, which is work too.
    fn note_ranking(&mut self, _values: usize) {}

    /// Whether the work allowed is used up.
    fn is_exhausted(&self) -> bool;
}
