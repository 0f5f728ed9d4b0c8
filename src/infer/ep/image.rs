//! The distribution of a result that is a simple function of one belief.

use crate::base::Distribution;
use crate::numeric::incomplete::Tails;
use crate::numeric::stirling::{ln_gamma_bend, ln_gamma_ratio};

/// `shift + scale · xᵉˣᵖᵒⁿᵉⁿᵗ`, where `x` has a distribution. The exponent is 1 unless that is a Gamma.
pub(super) struct Image {
    distribution: Distribution,
    parameters: [f64; 2],
    shift: f64,
    scale: f64,
    exponent: f64,
}

impl Image {
    pub fn new(distribution: Distribution, [a, b]: [f64; 2], shift: f64, scale: f64, exponent: f64) -> Self {
        // Doubles are dense only near 0, so `1 - p` is best held as a Beta itself.
        if distribution == Distribution::Beta && (shift + scale).abs() < shift.abs() {
            return Self { distribution, parameters: [b, a], shift: shift + scale, scale: -scale, exponent };
        }
        Self { distribution, parameters: [a, b], shift, scale, exponent }
    }

    fn oriented(&self, tails: Tails) -> Tails {
        if (self.scale > 0.0) == (self.exponent > 0.0) { tails } else { tails.flipped() }
    }

    /// The mean and the variance of a power of a Gamma. One that does not exist is NaN.
    pub fn moments_of_power(&self) -> [f64; 2] {
        let Self { parameters: [shape, rate], scale, exponent, .. } = *self;
        let exists = |order: f64| if shape + order * exponent > 0.0 { 1.0 } else { f64::NAN };
        let mean = exists(1.0) * (scale.ln() + ln_gamma_ratio(shape, exponent) - exponent * rate.ln()).exp();
        [mean, exists(2.0) * mean * ln_gamma_bend(shape, exponent).exp_m1() * mean]
    }

    /// The probability at or below a point.
    pub fn below(&self, point: f64) -> f64 {
        let power = (point - self.shift) / self.scale;
        let x = if self.exponent == 1.0 { power } else { power.max(0.0).powf(self.exponent.recip()) };
        self.oriented(self.distribution.tails(&self.parameters, x)).ln_below.exp()
    }

    pub fn quantile(&self, level: f64) -> f64 {
        let level = self.oriented(Tails::from_ln_below(level.ln()));
        let x = self.distribution.quantile(&self.parameters, level);
        if self.distribution.is_gaussian() || x.is_normal() {
            return self.shift + self.scale * x.powf(self.exponent);
        }
        // Below the range of doubles, the mass of a Beta or a Gamma is a power of the point, by its first shape.
        let edge = self.distribution.tails(&self.parameters, f64::MIN_POSITIVE);
        let ln_x = f64::MIN_POSITIVE.ln() + (level.ln_below - edge.ln_below) / self.parameters[0];
        let ln_size = self.scale.abs().ln() + self.exponent * if x.is_finite() { ln_x } else { x };
        self.shift + ln_size.exp().max(0_f64.next_up()).copysign(self.scale)
    }
}
