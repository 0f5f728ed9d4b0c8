//! Real numbers that are fractions where that is known, and otherwise enclosed.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use crate::base::{Absence, Claim, Rational};
use crate::numeric::interval::Interval;
use crate::symbolic::expr::Expr;

/// The value of an integral.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The true value, where it is known to be a fraction.
    pub exact: Option<Rational>,
    /// The value as a double.
    pub value: f64,
    /// The distance from `value` within which the true value lies. [`Self::claim`] says how sure that is.
    /// It is infinite if there is no value, and then [`Self::absence`] says why.
    pub error: f64,
    /// Unlike the doubles, this neither overflows nor underflows.
    enclosure: Interval,
    claim: Claim,
    is_divergent: bool,
}

impl From<Rational> for Estimate {
    fn from(exact: Rational) -> Self {
        let (value, enclosure) = (exact.to_f64(), Interval::of(&exact));
        let error = value.abs() * f64::EPSILON / 2.0;
        Self { exact: Some(exact), value, error, enclosure, claim: Claim::Exact, is_divergent: false }
    }
}

impl Estimate {
    pub(crate) fn within(enclosure: Interval, claim: Claim) -> Self {
        let enclosure = if enclosure.is_empty() { Interval::ALL } else { enclosure };
        let (value, error) = match enclosure.as_double() {
            (value, error) if value.is_finite() => (value, error),
            (value, _) => (if enclosure.is_bounded() { value } else { 0.0 }, f64::INFINITY),
        };
        Self { exact: None, value, error, enclosure, claim: claim.max(Claim::Proved), is_divergent: false }
    }

    pub(crate) fn absent(absence: Absence) -> Self {
        Self { is_divergent: absence == Absence::Divergent, ..Self::within(Interval::ALL, Claim::Proved) }
    }

    /// The value of an expression with no latents.
    pub(crate) fn of(closed: &Expr) -> Self {
        closed
            .constant()
            .map_or_else(|| Self::within(closed.enclosure(), Claim::Proved), |exact| exact.clone().into())
    }

    pub(crate) fn enclosure(&self) -> Interval {
        self.enclosure
    }

    /// The kind of its error.
    pub fn claim(&self) -> Claim {
        self.claim
    }

    /// Why it has no value, if it has none.
    pub fn absence(&self) -> Option<Absence> {
        match () {
            () if self.is_finite() => None,
            () if self.is_divergent => Some(Absence::Divergent),
            () if self.enclosure.is_bounded() && self.enclosure.abs().low > f64::MAX => {
                Some(Absence::TooLarge)
            }
            () => Some(Absence::Unknown),
        }
    }

    /// Whether it is a fraction, or a double with a finite error.
    pub(crate) fn is_finite(&self) -> bool {
        self.exact.is_some() || self.error.is_finite()
    }

    /// Whether it is shown to exist, however large it may be.
    pub(crate) fn exists(&self) -> bool {
        self.enclosure.is_bounded()
    }

    /// The same, for a number that is known to lie in a range.
    pub(crate) fn confined(self, range: Interval) -> Self {
        let common = self.enclosure.meet(range);
        let is_kept = self.exact.is_some() || self.is_divergent || common.is_empty();
        if is_kept { self } else { Self::within(common, self.claim) }
    }

    pub(crate) fn probability(self) -> Self {
        self.confined(Interval::UNIT)
    }

    pub(crate) fn squared(&self) -> Self {
        (self * self).confined(self.enclosure.square())
    }

    fn is_zero(&self) -> bool {
        self.exact.as_ref().is_some_and(Rational::is_zero)
    }

    /// What diverges goes on doing so beside anything that exists.
    fn combined(&self, other: &Self, enclosure: Interval) -> Self {
        match (self.exists(), other.exists()) {
            (true, true) => Self::within(enclosure, self.claim.max(other.claim)),
            (true, false) => other.clone(),
            (false, true) => self.clone(),
            (false, false) => Self::absent(Absence::Unknown),
        }
    }
}

impl Add for &Estimate {
    type Output = Estimate;
    fn add(self, other: Self) -> Estimate {
        match (&self.exact, &other.exact) {
            (Some(a), Some(b)) => (a + b).into(),
            _ => self.combined(other, self.enclosure + other.enclosure),
        }
    }
}

impl Sub for &Estimate {
    type Output = Estimate;
    fn sub(self, other: Self) -> Estimate {
        match (&self.exact, &other.exact) {
            (Some(a), Some(b)) => (a - b).into(),
            _ => self.combined(other, self.enclosure - other.enclosure),
        }
    }
}

impl Mul for &Estimate {
    type Output = Estimate;
    fn mul(self, other: Self) -> Estimate {
        match (&self.exact, &other.exact) {
            (Some(a), Some(b)) => (a * b).into(),
            _ if (self.is_zero() && other.exists()) || (other.is_zero() && self.exists()) => {
                Rational::ZERO.into()
            }
            _ if self.is_divergent && other.is_divergent => self.clone(),
            _ => self.combined(other, self.enclosure * other.enclosure),
        }
    }
}

impl Sum for Estimate {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Rational::ZERO.into(), |sum, term| &sum + &term)
    }
}
