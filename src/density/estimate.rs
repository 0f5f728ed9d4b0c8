//! Real numbers that are fractions where that is known, and otherwise doubles with an error.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use crate::base::{Absence, Claim, Rational};
use crate::symbolic::expr::Expr;

/// The value of an integral.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The true value, where it is known to be a fraction.
    pub exact: Option<Rational>,
    /// The value as a double.
    pub value: f64,
    /// An estimate of the distance from `value` to the true value. It is infinite if the integral diverges.
    pub error: f64,
}

impl From<Rational> for Estimate {
    fn from(exact: Rational) -> Self {
        let value = exact.to_f64();
        Self { exact: Some(exact), value, error: value.abs() * f64::EPSILON / 2.0 }
    }
}

impl Estimate {
    /// The error given does not include the rounding of the value.
    pub(crate) fn near(value: f64, error: f64) -> Self {
        if !value.is_finite() || error.is_nan() {
            return Self { exact: None, value: 0.0, error: f64::INFINITY };
        }
        Self { exact: None, value, error: error + value.abs() * f64::EPSILON }
    }

    /// The value of an expression with no latents.
    pub(crate) fn of(closed: &Expr) -> Self {
        let near = || Self::near(closed.enclosure().middle(), closed.enclosure().radius());
        closed.constant().map_or_else(near, |exact| exact.clone().into())
    }

    /// The kind of its error.
    pub fn claim(&self) -> Claim {
        if self.exact.is_some() { Claim::Exact } else { Claim::Estimated }
    }

    /// Why it has no value, if it has none.
    pub fn absence(&self) -> Option<Absence> {
        (!self.is_finite()).then_some(Absence::Unknown)
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.exact.is_some() || self.error.is_finite()
    }

    fn is_zero(&self) -> bool {
        self.exact.as_ref().is_some_and(Rational::is_zero)
    }
}

impl Add for &Estimate {
    type Output = Estimate;
    fn add(self, other: Self) -> Estimate {
        match (&self.exact, &other.exact) {
            (Some(a), Some(b)) => (a + b).into(),
            _ => Estimate::near(self.value + other.value, self.error + other.error),
        }
    }
}

impl Sub for &Estimate {
    type Output = Estimate;
    fn sub(self, other: Self) -> Estimate {
        self + &Estimate { exact: other.exact.as_ref().map(|exact| -exact), value: -other.value, ..*other }
    }
}

impl Mul for &Estimate {
    type Output = Estimate;
    fn mul(self, other: Self) -> Estimate {
        match (&self.exact, &other.exact) {
            (Some(a), Some(b)) => (a * b).into(),
            _ if (self.is_zero() && other.is_finite()) || (other.is_zero() && self.is_finite()) => {
                Rational::ZERO.into()
            }
            _ => Estimate::near(
                self.value * other.value,
                self.value.abs() * other.error + (other.value.abs() + other.error) * self.error,
            ),
        }
    }
}

impl Sum for Estimate {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Rational::ZERO.into(), |sum, term| &sum + &term)
    }
}
