//! Enclosures of `ln Γ`, its derivative `ψ`, and `ln Φ`, for arguments of any size.

use super::interval::Interval;
use super::special::{LN_ROOT_TAU, ln_phi, tail_excess};
use super::wide::Wide;

/// `lgamma` and `erfc` of `libm` are taken to be right to this relative error.
const SPECIAL_ERROR: f64 = 8.0 * f64::EPSILON;

fn near(value: f64, error: f64) -> Interval {
    Interval::point(value) + Interval::within(error)
}

fn ln_gamma_at(x: Wide) -> Interval {
    let (point, double) = (Interval::point(x), x.to_f64());
    match double {
        _ if x.is_zero() || !x.is_finite() => Interval::point(if x.is_nan() { x } else { Wide::INFINITY }),
        1.0 | 2.0 => Interval::ZERO,
        // Γ(x) is Γ(1 + x) / x, and Stirling's formula falls short by less than 1 / 12x.
        ..1e-30 => Interval::new(-1e-29, 0.0) - point.ln(),
        1e30.. => (point - 0.5) * point.ln() - point + near(LN_ROOT_TAU, 1e-15),
        _ => {
            let value = libm::lgamma(double);
            near(value, SPECIAL_ERROR * (value.abs() + 0.1))
        }
    }
}

/// `ψ(x) = ψ(x + 1) - 1 / x`, and far out its series has terms of alternating sign that bound the error.
fn digamma_at(x: Wide) -> Interval {
    if x.is_zero() || !x.is_finite() {
        return Interval::point(if x.is_zero() { Wide::NEG_INFINITY } else { x });
    }
    let (mut point, mut passed) = (Interval::point(x), Interval::ZERO);
    while point.low < 4.0 {
        (point, passed) = (point + 1.0, passed + point.reciprocal());
    }
    let inverse = point.reciprocal();
    point.ln() - inverse * 0.5 - inverse.square() / 12.0 + Interval::UNIT * inverse.power(4) / 120.0 - passed
}

fn ln_phi_at(z: Wide) -> Interval {
    match z.to_f64() {
        _ if !z.is_finite() => Interval::point(if z.is_positive() { Wide::ZERO } else { z }),
        37.0.. => Interval::new(-1e-299, 0.0),
        // Rounding the argument of `erfc` moves the small value of a tail by z² units.
        double @ -30.0.. => {
            let value = ln_phi(double);
            near(value, value.abs() * SPECIAL_ERROR * (2.0 + double.max(0.0).powi(2) / 2.0))
        }
        double => {
            let (start, excess) = (-Interval::point(z), tail_excess(-double, 1));
            -(start.square() * 0.5 + Interval::around(LN_ROOT_TAU) + (start + near(excess, 1e-15)).ln())
        }
    }
}

impl Interval {
    fn increasing(self, at: fn(Wide) -> Self) -> Self {
        if self.low == self.high {
            at(self.low)
        } else {
            Self { low: at(self.low).low, high: at(self.high).high }
        }
    }

    /// It falls to one minimum between 1 and 2, and then rises.
    pub fn ln_gamma(self) -> Self {
        const MINIMUM_AT: f64 = 1.461_632_144_968_362_3;
        const MINIMUM: f64 = -0.121_486_290_535_85;
        let Self { low, high } = self.not_negative();
        let ends = if low == high { ln_gamma_at(low) } else { ln_gamma_at(low).hull(ln_gamma_at(high)) };
        if low <= MINIMUM_AT && high >= MINIMUM_AT { Self::new(MINIMUM, ends.high) } else { ends }
    }

    /// Right to four digits or so, which is enough for a slope.
    pub fn digamma(self) -> Self {
        self.not_negative().increasing(digamma_at)
    }

    pub fn ln_phi(self) -> Self {
        if self.is_empty() { self } else { self.increasing(ln_phi_at) }
    }

    /// `φ / Φ`, which falls throughout, and lies between `-z` and `1 - z` on the left.
    pub fn ln_phi_slope(self) -> Self {
        let at = |z: Wide| {
            let point = Self::point(z);
            match z.to_f64() {
                ..-1e4 => Self::UNIT - point,
                40.0.. => Self::new(0.0, 1e-300),
                _ => (-(point.square() * 0.5 + Self::around(LN_ROOT_TAU) + ln_phi_at(z))).exp(),
            }
        };
        if self.is_empty() { self } else { Self { low: at(self.high).low, high: at(self.low).high } }
    }
}
