//! Intervals that are sure to hold a true value. An end moves outward only where it may have been rounded.
//!
//! A function's interval holds its values at the points of its argument where it has one.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::wide::Toward::{Down, Up};
use super::wide::Wide;
use crate::base::Rational;

/// Doubles hold every int below this.
const EXACT_INTS: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// Both ends are NaN where there is no value at all.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(crate) struct Interval {
    pub low: Wide,
    pub high: Wide,
}

impl Interval {
    pub const ALL: Self = Self { low: Wide::NEG_INFINITY, high: Wide::INFINITY };
    pub const NOT_NEGATIVE: Self = Self { low: Wide::ZERO, high: Wide::INFINITY };
    pub const EMPTY: Self = Self { low: Wide::NAN, high: Wide::NAN };
    pub const ZERO: Self = Self { low: Wide::ZERO, high: Wide::ZERO };
    pub const ONE: Self = Self { low: Wide::ONE, high: Wide::ONE };
    pub const UNIT: Self = Self { low: Wide::ZERO, high: Wide::ONE };

    #[inline]
    pub fn new(low: impl Into<Wide>, high: impl Into<Wide>) -> Self {
        Self { low: low.into(), high: high.into() }
    }

    #[inline]
    pub fn point(value: impl Into<Wide>) -> Self {
        let value = value.into();
        Self { low: value, high: value }
    }

    /// The numbers of at most this size.
    pub fn within(radius: impl Into<Wide>) -> Self {
        let radius = radius.into();
        Self { low: -radius, high: radius }
    }

    /// Holds any number to which this is the nearest double.
    pub fn around(double: f64) -> Self {
        Self::new(double.next_down(), double.next_up())
    }

    pub fn of(fraction: &Rational) -> Self {
        let is_double = fraction
            .words()
            .is_some_and(|(top, bottom)| top.abs() <= 1 << 53 && (bottom as u128).is_power_of_two());
        let (mantissa, exponent) = fraction.to_wide();
        if is_double {
            return Self::point(mantissa);
        }
        Self {
            low: Wide::shifted(mantissa.next_down(), exponent, Down),
            high: Wide::shifted(mantissa.next_up(), exponent, Up),
        }
    }

    /// The nearest doubles outside it.
    pub fn ends(self) -> [f64; 2] {
        [self.low.to_f64_toward(Down), self.high.to_f64_toward(Up)]
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.low.is_nan() || self.high.is_nan()
    }

    pub fn is_bounded(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn is_zero(self) -> bool {
        self.low.is_zero() && self.high.is_zero()
    }

    pub fn holds_zero(self) -> bool {
        !self.is_empty() && !self.low.is_positive() && !self.high.is_negative()
    }

    /// Whether it lies wholly on one side of 0, and if so whether that is above.
    pub fn is_positive(self) -> Option<bool> {
        (self.low.is_positive() || self.high.is_negative()).then(|| self.low.is_positive())
    }

    pub fn middle(self) -> Wide {
        self.low * 0.5 + self.high * 0.5
    }

    pub fn width(self) -> Wide {
        self.high + -self.low
    }

    /// A double near its middle, and the greatest distance from that to any of its points.
    pub fn as_double(self) -> (f64, f64) {
        let middle = self.middle().to_f64();
        (middle, self.reach_from(middle.into()).to_f64_toward(Up))
    }

    /// The greatest distance from a number to any of its points.
    pub fn reach_from(self, centre: Wide) -> Wide {
        (self.high + -centre).max(centre + -self.low)
    }

    /// The greatest size of its points.
    #[inline]
    pub fn magnitude(self) -> Wide {
        self.low.abs().max(self.high.abs())
    }

    /// Its width against its magnitude.
    pub fn relative_width(self) -> f64 {
        self.width().over(self.magnitude()).to_f64()
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// What two enclosures of one number have in common.
    pub fn meet(self, other: Self) -> Self {
        let common = Self { low: self.low.max(other.low), high: self.high.min(other.high) };
        if common.low <= common.high { common } else { Self::EMPTY }
    }

    pub fn greater(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    #[inline]
    pub fn not_negative(self) -> Self {
        match self.low.is_negative() {
            _ if self.high.is_negative() => Self::EMPTY,
            true => Self { low: Wide::ZERO, ..self },
            false => self,
        }
    }

    #[inline]
    pub fn abs(self) -> Self {
        match (self.low.is_negative(), self.high.is_positive()) {
            (false, _) => self,
            (true, false) => -self,
            (true, true) => Self { low: Wide::ZERO, high: self.magnitude() },
        }
    }

    pub fn reciprocal(self) -> Self {
        match (self.low.is_negative(), self.high.is_positive()) {
            (false, false) => Self::EMPTY,
            (false, true) => Self { low: self.high.reciprocal(Down), high: self.low.abs().reciprocal(Up) },
            (true, false) => -(-self).reciprocal(),
            (true, true) => Self::ALL,
        }
    }

    #[inline]
    pub fn square(self) -> Self {
        let Self { low, high } = self.abs();
        Self { low: low.times(low, Down), high: high.times(high, Up) }
    }

    pub fn power(self, exponent: i32) -> Self {
        match exponent {
            ..0 => self.power(-exponent).reciprocal(),
            0 => Self::ONE,
            1 => self,
            _ if exponent % 2 == 0 => self.square().power(exponent / 2),
            _ => self.power(exponent - 1) * self,
        }
    }

    pub fn exp(self) -> Self {
        Self { low: self.low.exp(Down), high: self.high.exp(Up) }
    }

    pub fn ln(self) -> Self {
        let Self { low, high } = self.not_negative();
        Self { low: low.ln(Down), high: high.ln(Up) }
    }

    pub fn sqrt(self) -> Self {
        let Self { low, high } = self.not_negative();
        Self { low: low.sqrt(Down), high: high.sqrt(Up) }
    }

    pub fn floor(self) -> Self {
        // Far out, every end is whole.
        let floor = |end: Wide, near: f64| if near.abs() < EXACT_INTS { near.floor().into() } else { end };
        let [low, high] = self.ends();
        Self { low: floor(self.low, low), high: floor(self.high, high) }
    }

    /// The bits that two ints share, in two's complement.
    pub fn common_bits(self, other: Self) -> Self {
        let only = |range: Self| {
            let [low, high] = range.ends();
            (low == high && low.abs() < EXACT_INTS).then_some(low as i64)
        };
        match (only(self).zip(only(other)), self.low.is_negative(), other.low.is_negative()) {
            _ if self.is_empty() || other.is_empty() => Self::EMPTY,
            (Some((a, b)), ..) => Self::point((a & b) as f64),
            (_, false, false) => Self::new(0.0, self.high.min(other.high)),
            (_, false, true) => Self::new(0.0, self.high),
            (_, true, false) => Self::new(0.0, other.high),
            (_, true, true) => Self::new(-(-self.low + -other.low), self.high.max(other.high)),
        }
    }

    /// The division of ints, toward zero.
    pub fn quotient(self, divisor: Self) -> Self {
        if let Some([a, b]) = self.whole_with(divisor) {
            let ends = [a[0], a[1]].map(|end| (end - end % b[0]) / b[0]);
            return Self::point(ends[0]).hull(Self::point(ends[1]));
        }
        let Self { low, high } = self / divisor;
        Self { low: low.trunc(), high: high.trunc() }
    }

    /// What that division leaves, which has the sign of the dividend.
    pub fn remainder(self, divisor: Self) -> Self {
        let quotient = self.quotient(divisor);
        let most = divisor.magnitude() + -Wide::ONE;
        let widest =
            Self { low: self.low.min(Wide::ZERO).max(-most), high: self.high.max(Wide::ZERO).min(most) };
        if quotient.is_empty() { quotient } else { widest.meet(self - quotient * divisor) }
    }

    /// The ends of both, if the divisor is one number and doubles hold every int that far out.
    fn whole_with(self, divisor: Self) -> Option<[[f64; 2]; 2]> {
        let ends = [self.ends(), divisor.ends()];
        let is_whole = ends.as_flattened().iter().all(|end| end.abs() < EXACT_INTS && end.fract() == 0.0);
        (is_whole && divisor.low == divisor.high && !divisor.is_zero()).then_some(ends)
    }
}

impl From<f64> for Interval {
    #[inline]
    fn from(double: f64) -> Self {
        Self::point(double)
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl<T: Into<Interval>> Add<T> for Interval {
    type Output = Self;
    #[inline]
    fn add(self, other: T) -> Self {
        let other = other.into();
        Self { low: self.low.plus(other.low, Down), high: self.high.plus(other.high, Up) }
    }
}

impl<T: Into<Interval>> Sub<T> for Interval {
    type Output = Self;
    #[inline]
    fn sub(self, other: T) -> Self {
        self + -other.into()
    }
}

impl<T: Into<Interval>> Mul<T> for Interval {
    type Output = Self;
    #[inline]
    fn mul(self, other: T) -> Self {
        let (Self { low: a, high: b }, Self { low: c, high: d }) = (self, other.into());
        let ([p, q], [r, s]) = match (a.is_negative(), b.is_positive(), c.is_negative(), d.is_positive()) {
            (false, _, false, _) => ([a, c], [b, d]),
            (false, _, true, false) => ([b, c], [a, d]),
            (false, _, true, true) => ([b, c], [b, d]),
            (true, false, false, _) => ([a, d], [b, c]),
            (true, false, true, false) => ([b, d], [a, c]),
            (true, false, true, true) => ([a, d], [a, c]),
            (true, true, false, _) => ([a, d], [b, d]),
            (true, true, true, false) => ([b, c], [a, c]),
            (true, true, true, true) => {
                return Self { low: a.times(d, Down).min(b.times(c, Down)), high: (a * c).max(b * d) };
            }
        };
        Self { low: p.times(q, Down), high: r.times(s, Up) }
    }
}

impl<T: Into<Interval>> Div<T> for Interval {
    type Output = Self;
    #[expect(clippy::suspicious_arithmetic_impl, reason = "to divide is to multiply by the reciprocal")]
    fn div(self, other: T) -> Self {
        self * other.into().reciprocal()
    }
}

impl std::iter::Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| sum + term)
    }
}
