//! A figure with its error.

use crate::base::Rational;
use crate::measure::Estimate;

/// A figure in an answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Number {
    /// The true value, where it is known to be a fraction.
    pub exact: Option<Rational>,
    /// The value as a double, which may underflow to 0 or overflow to infinity.
    pub float: f64,
    /// A bound on, or an estimate of, the distance from `float` to the true value.
    pub error: Option<f64>,
}

impl From<Rational> for Number {
    fn from(exact: Rational) -> Self {
        let float = exact.to_f64();
        let is_representable =
            exact.bits() <= 1100 && Rational::from_f64(float).is_some_and(|near| near == exact);
        let rounding = ((float.abs().next_up() - float.abs()) / 2.0).max(0_f64.next_up());
        let error = float.is_finite().then_some(if is_representable { 0.0 } else { rounding });
        Self { exact: Some(exact), float, error }
    }
}

impl From<Estimate> for Number {
    fn from(Estimate { exact, value, error }: Estimate) -> Self {
        let rounded = || Self {
            exact: None,
            float: value,
            error: error.is_finite().then_some(error.max(0_f64.next_up())),
        };
        exact.map_or_else(rounded, Self::from)
    }
}

impl Number {
    /// A double whose error is not known.
    pub(crate) fn approximate(float: f64) -> Self {
        Self { exact: None, float, error: None }
    }

    /// A double with a bound on its relative error.
    pub(crate) fn rounded(float: f64, relative_error: f64) -> Self {
        Self {
            exact: None,
            float,
            error: float.is_finite().then(|| float.abs() * relative_error + 0_f64.next_up()),
        }
    }
}
