//! Powers of fractions, where those are fractions that are short enough to hold.

use num_bigint::BigInt;

use super::{Rational, Result, limits};

/// The number whose power of this degree is `n`, which is not negative.
fn exact_root(n: &BigInt, degree: u32) -> Option<BigInt> {
    // Only 0 and 1 are powers of a degree beyond their length.
    let root =
        if u64::from(degree) >= n.bits() { n.min(&BigInt::from(1)).clone() } else { n.nth_root(degree) };
    (root.pow(degree) == *n).then_some(root)
}

impl Rational {
    pub(crate) fn is_whole(&self) -> bool {
        self.words().map_or_else(|| self.big().is_integer(), |(_, denominator)| denominator == 1)
    }

    /// For a whole exponent, which is not negative if the base is 0. `0⁰` is 1.
    pub(crate) fn whole_power(&self, exponent: &Self) -> Result<Self> {
        if self.is_zero() || self.abs() == Self::ONE {
            let is_even = (exponent * &Self::new(1, 2)).is_whole();
            return Ok(if exponent.is_zero() {
                Self::ONE
            } else if is_even {
                self.abs()
            } else {
                self.clone()
            });
        }
        // An exponent that does not fit is past the limit on digits in any case.
        let count = exponent.abs().to_f64() as u32;
        limits::check_bits((self.bits() - 1).saturating_mul(count.into()))?;
        let power = self.pow(count);
        Ok(if exponent.is_negative() { &Self::ONE / &power } else { power })
    }

    /// The same for any exponent, or `None` if the power is irrational. A negative base needs a whole exponent.
    pub(crate) fn exact_power(&self, exponent: &Self) -> Result<Option<Self>> {
        if exponent.is_whole() || self.is_zero() || *self == Self::ONE {
            return self.whole_power(exponent).map(Some);
        }
        let (base, exponent) = (self.big(), exponent.big());
        let root = u32::try_from(exponent.denom()).ok().and_then(|degree| {
            Some(Self::from_ratio(exact_root(base.numer(), degree)?, exact_root(base.denom(), degree)?))
        });
        root.map(|root| root.whole_power(&Self::from_ratio(exponent.numer().clone(), 1.into()))).transpose()
    }
}
