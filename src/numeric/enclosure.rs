//! What a kind of enclosure can do, so that one evaluator serves intervals, rectangles and long balls.

use super::interval::Interval;
use crate::base::Rational;

/// A set of numbers. Each operation holds its result at every choice of points from its operands.
pub(crate) trait Enclosure: Clone {
    /// About how many times as long as on intervals an operation takes.
    const COST: u64;

    fn of_interval(interval: Interval) -> Self;
    /// Holds the real part of each of its points.
    fn real_part(&self) -> Interval;

    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn power(&self, exponent: i32) -> Self;
    fn exp(&self) -> Self;
    fn ln(&self) -> Self;
    fn sqrt(&self) -> Self;
    fn sin(&self) -> Self;
    fn cos(&self) -> Self;
    fn atan(&self) -> Self;
    fn ln_gamma(&self) -> Self;
    /// From two enclosures of the same number.
    fn meet(&self, other: &Self) -> Self;

    /// An interval, or with `precise` something narrower if this kind can make use of it.
    fn of_constant(interval: Interval, _precise: impl FnOnce() -> Self) -> Self {
        Self::of_interval(interval)
    }

    fn of_fraction(fraction: &Rational) -> Self {
        Self::of_interval(Interval::of(fraction))
    }

    fn of_double(double: f64) -> Self {
        Self::of_interval(Interval::point(double))
    }

    /// `ln √(2π)`
    fn ln_root_tau() -> Self {
        Self::of_interval(Interval::around(super::special::LN_ROOT_TAU))
    }

    /// The image under a function that is known only on intervals, and need not be smooth.
    fn by_intervals(&self, other: &Self, function: impl Fn(Interval, Interval) -> Interval) -> Self {
        Self::of_interval(function(self.real_part(), other.real_part()))
    }

    fn negated(&self) -> Self {
        self.times(&Self::of_double(-1.0))
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    fn abs(&self) -> Self {
        match self.real_part().is_positive() {
            Some(true) => self.clone(),
            Some(false) => self.negated(),
            None => self.by_intervals(self, |range, _| range.abs()),
        }
    }

    /// `ln |x|` for an `x` that keeps one sign on the reals. It may only be multiplied by a natural number,
    /// added to, and exponentiated.
    fn ln_of_factor(&self) -> Self {
        self.abs().ln()
    }

    fn greater(&self, other: &Self) -> Self {
        match self.minus(other).real_part().is_positive() {
            Some(is_greater) => if is_greater { self } else { other }.clone(),
            None => self.by_intervals(other, Interval::greater),
        }
    }

    /// For a function that is known to lie below a ceiling on the reals.
    fn at_most(&self, _ceiling: &Self) -> Self {
        self.clone()
    }

    fn digamma(&self) -> Self {
        self.by_intervals(self, |range, _| range.digamma())
    }

    fn ln_phi(&self) -> Self {
        self.by_intervals(self, |range, _| range.ln_phi())
    }
}

impl Enclosure for Interval {
    const COST: u64 = 1;

    #[inline]
    fn of_interval(interval: Interval) -> Self {
        interval
    }

    #[inline]
    fn real_part(&self) -> Interval {
        *self
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        *self * *other
    }

    fn negated(&self) -> Self {
        -*self
    }

    fn power(&self, exponent: i32) -> Self {
        Interval::power(*self, exponent)
    }

    fn exp(&self) -> Self {
        Interval::exp(*self)
    }

    fn ln(&self) -> Self {
        Interval::ln(*self)
    }

    fn sqrt(&self) -> Self {
        Interval::sqrt(*self)
    }

    fn sin(&self) -> Self {
        Interval::sin(*self)
    }

    fn cos(&self) -> Self {
        Interval::cos(*self)
    }

    fn atan(&self) -> Self {
        Interval::atan(*self)
    }

    fn ln_gamma(&self) -> Self {
        Interval::ln_gamma(*self)
    }

    fn meet(&self, other: &Self) -> Self {
        Interval::meet(*self, *other)
    }
}
