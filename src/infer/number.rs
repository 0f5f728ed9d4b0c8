//! A figure with its error.

use crate::base::{Absence, Claim, Rational};
use crate::measure::Estimate;

/// A figure in an answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Number {
    /// The true value, where it is known to be a fraction.
    pub exact: Option<Rational>,
    /// The value as a double, which may underflow to 0 or overflow to infinity.
    pub float: f64,
    /// A bound on, or an estimate of, the distance from `float` to the true value. [`Self::claim`] says which.
    pub error: Option<f64>,
    /// The kind of the error, even where that is beyond the range of doubles.
    pub(super) kind: Claim,
}

impl From<Rational> for Number {
    fn from(exact: Rational) -> Self {
        let float = exact.to_f64();
        let is_representable =
            exact.bits() <= 1100 && Rational::from_f64(float).is_some_and(|near| near == exact);
        let rounding = ((float.abs().next_up() - float.abs()) / 2.0).max(0_f64.next_up());
        let error = float.is_finite().then_some(if is_representable { 0.0 } else { rounding });
        Self { exact: Some(exact), float, error, kind: Claim::Exact }
    }
}

impl From<Estimate> for Number {
    fn from(estimate: Estimate) -> Self {
        let (claim, Estimate { exact, value, error, .. }) = (estimate.claim(), estimate);
        let error = error.is_finite().then_some(error.max(0_f64.next_up()));
        exact.map_or_else(|| Self::within(value, error, claim), Self::from)
    }
}

impl Number {
    /// The kind of its error, or `None` if it has no figure for one.
    pub fn claim(&self) -> Option<Claim> {
        (self.exact.is_some() || self.error.is_some()).then_some(self.kind)
    }

    /// A double with an error of this kind. An error that is not finite counts as not known.
    pub(crate) fn within(float: f64, error: Option<f64>, claim: Claim) -> Self {
        let error = error.filter(|error| error.is_finite() && float.is_finite());
        Self { exact: None, float, error, kind: claim.max(Claim::Proved) }
    }

    /// A double whose error is not known.
    pub(crate) fn approximate(float: f64) -> Self {
        Self::within(float, None, Claim::Standard)
    }

    /// A double with a bound on its relative error.
    pub(crate) fn rounded(float: f64, relative_error: f64) -> Self {
        Self::within(float, Some(float.abs() * relative_error + 0_f64.next_up()), Claim::Proved)
    }

    /// For a double that was worked out from figures with this claim.
    pub(crate) fn weaken(&mut self, claim: Claim) {
        if self.exact.is_none() {
            self.kind = self.kind.max(claim);
        }
    }

    /// A mean or a variance from its integral.
    pub(crate) fn moment(estimate: Estimate) -> Result<Self, Absence> {
        estimate.absence().map_or_else(|| Ok(estimate.into()), Err)
    }
}
