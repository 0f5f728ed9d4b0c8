//! Intervals of doubles that are sure to hold a true value. An end moves outward only when it was rounded.

use std::ops::{Add, Mul, Neg};

use crate::base::Rational;

/// Both ends are NaN where there is no value at all.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

/// Library functions are taken to be right to this many units in the last place.
const LIBRARY_ULPS: f64 = 8.0;

impl Interval {
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    pub const EMPTY: Self = Self::point(f64::NAN);

    pub const fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    /// A rounded result, with the sign of what the rounding left out.
    fn rounded(value: f64, remainder: f64) -> Self {
        Self {
            low: if remainder >= 0.0 { value } else { value.next_down() },
            high: if remainder <= 0.0 { value } else { value.next_up() },
        }
    }

    pub fn of(fraction: &Rational) -> Self {
        let is_double = fraction
            .words()
            .is_some_and(|(top, bottom)| top.abs() < 1 << 53 && (bottom as u128).is_power_of_two());
        let near = Self::rounded(fraction.to_f64(), if is_double { 0.0 } else { f64::NAN });
        if fraction.is_negative() { -(-near).not_negative() } else { near.not_negative() }
    }

    pub fn is_empty(self) -> bool {
        self.low.is_nan() || self.high.is_nan()
    }

    pub fn holds_zero(self) -> bool {
        self.low <= 0.0 && 0.0 <= self.high
    }

    pub fn middle(self) -> f64 {
        self.low / 2.0 + self.high / 2.0
    }

    pub fn radius(self) -> f64 {
        self.high / 2.0 - self.low / 2.0
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn greater(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub fn not_negative(self) -> Self {
        if self.high >= 0.0 { Self { low: self.low.max(0.0), ..self } } else { Self::EMPTY }
    }

    pub fn abs(self) -> Self {
        if self.is_empty() { self } else { self.greater(-self).not_negative() }
    }

    pub fn reciprocal(self) -> Self {
        let inverse = |x: f64| match 1.0 / x {
            quotient if x == 0.0 || x.is_infinite() => Self::point(quotient),
            quotient => Self::rounded(quotient, (-quotient).mul_add(x, 1.0) * x),
        };
        match (self.low, self.high) {
            _ if self.is_empty() => self,
            (0.0, 0.0) => Self::EMPTY,
            (0.0.., _) => inverse(self.low.abs()).hull(inverse(self.high)),
            (_, ..=0.0) => -(-self).reciprocal(),
            _ => Self::ALL,
        }
    }

    pub fn power(self, exponent: i32) -> Self {
        match exponent {
            ..0 => self.power(-exponent).reciprocal(),
            0 => Self::point(1.0),
            1 => self,
            _ if exponent % 2 == 0 => (self.abs() * self.abs()).not_negative().power(exponent / 2),
            _ => {
                let odd = |x: f64| Self::point(x).power(exponent - 1) * Self::point(x);
                Self { low: odd(self.low).low, high: odd(self.high).high }
            }
        }
    }

    /// The image under an increasing function, which is exact at the argument `exact_at`.
    pub fn increasing(self, function: fn(f64) -> f64, exact_at: f64) -> Self {
        let image = |x: f64, side: f64| match function(x) {
            y if x == exact_at => y,
            y if y.is_infinite() && y * side < 0.0 && x.is_finite() && x != 0.0 => f64::MAX.copysign(y),
            y if y.is_infinite() => y,
            y => y + side * (y.abs() * LIBRARY_ULPS * f64::EPSILON + f64::MIN_POSITIVE),
        };
        Self { low: image(self.low, -1.0), high: image(self.high, 1.0) }
    }

    pub fn exp(self) -> Self {
        self.increasing(f64::exp, 0.0).not_negative()
    }

    pub fn ln(self) -> Self {
        self.not_negative().increasing(f64::ln, 1.0)
    }

    pub fn sqrt(self) -> Self {
        let root = |x: f64| Self::rounded(x.sqrt(), (-x.sqrt()).mul_add(x.sqrt(), x));
        let within = self.not_negative();
        Self { low: root(within.low).low, high: root(within.high).high }
    }

    /// `ln Γ` falls to one minimum between 1 and 2, and then rises.
    pub fn ln_gamma(self) -> Self {
        const MINIMUM: (f64, f64) = (1.461_632_144_968_362_3, -0.121_486_290_535_85);
        let within = self.not_negative();
        let at =
            |x: f64| Self::point(x).increasing(libm::lgamma, f64::NAN) + Self { low: -1e-15, high: 1e-15 };
        let ends = at(within.low).hull(at(within.high));
        if within.low <= MINIMUM.0 && MINIMUM.0 <= within.high {
            Self { low: MINIMUM.1, ..ends }
        } else {
            ends
        }
    }
}

impl Neg for Interval {
    type Output = Self;
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

/// What rounding leaves out of `a + b`, exactly, by Knuth's method.
fn lost_in_sum(a: f64, b: f64) -> f64 {
    let b_taken = (a + b) - a;
    (a - ((a + b) - b_taken)) + (b - b_taken)
}

impl Add for Interval {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let sum = |a: f64, b: f64| match a + b {
            total if total.is_nan() => Self::ALL,
            total if a.is_infinite() || b.is_infinite() => Self::point(total),
            total => Self::rounded(total, lost_in_sum(a, b)),
        };
        Self { low: sum(self.low, other.low).low, high: sum(self.high, other.high).high }
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let product = |a: f64, b: f64| match a * b {
            _ if a == 0.0 || b == 0.0 => Self::point(0.0),
            whole if a.is_infinite() || b.is_infinite() => Self::point(whole),
            whole if whole.abs() < 1e-290 => Self::point(0.0).hull(Self::point(2e-290_f64.copysign(whole))),
            whole => Self::rounded(whole, a.mul_add(b, -whole)),
        };
        let with = |a: f64| product(a, other.low).hull(product(a, other.high));
        with(self.low).hull(with(self.high))
    }
}
