//! What an outcome does to a Gaussian sum: the heart of every factor on reals.

use super::super::family::{Blend, Natural};
use super::super::model::Region;
use crate::base::Distribution;
use crate::numeric::special::{LN_ROOT_TAU, ln_phi, phi, tail_excess};

/// From here on a tail is worked out by its continued fraction, which does not cancel.
const FAR: f64 = 6.0;

/// With `Z` the integral of the outcome against the sum's Gaussian, as a function of that Gaussian's mean.
#[derive(Clone, Copy)]
pub(super) struct Effect {
    /// The first derivative of `ln Z`, and minus the second.
    pub pull: f64,
    pub stiffness: f64,
    /// The share of the sum's variance that is left, `1 - stiffness · variance`, found without cancelling.
    pub kept: f64,
}

pub(super) fn of_zero(mean: f64, variance: f64) -> Effect {
    Effect { pull: -mean / variance, stiffness: 1.0 / variance, kept: 0.0 }
}

pub(super) fn ln_of_zero(mean: f64, variance: f64) -> f64 {
    Distribution::Gaussian.ln_density(&[mean, variance], 0.0)
}

/// For a head whose cavity need not be a distribution. `None` if the product is none either.
pub(super) fn of_head(mean: f64, variance: f64, [precision, shift]: Natural) -> Option<Effect> {
    let kept = Some(1.0 + precision * variance).filter(|ratio| *ratio > 0.0)?.recip();
    Some(Effect { pull: (shift - precision * mean) * kept, stiffness: precision * kept, kept })
}

pub(super) fn ln_of_head(mean: f64, variance: f64, [precision, shift]: Natural) -> f64 {
    let ratio = 1.0 + precision * variance;
    ((shift * shift * variance + mean * (2.0 * shift - precision * mean)) / ratio - ratio.ln()) / 2.0
}

fn density(z: f64) -> f64 {
    (-z * z / 2.0 - LN_ROOT_TAU).exp()
}

/// The mean and the variance of a standard Gaussian beyond a point, and 1 less that variance.
fn beyond(start: f64) -> (f64, f64, f64) {
    if start < FAR {
        let mean = density(start) / phi(-start);
        return (mean, 1.0 - mean * (mean - start), mean * (mean - start));
    }
    let (excess, next) = (tail_excess(start, 1), tail_excess(start, 2));
    let variance = excess * (next - excess);
    (start + excess, variance, 1.0 - variance)
}

fn tail(start: f64) -> Blend {
    let (mean, variance, _) = beyond(start);
    Blend { ln_weight: ln_phi(-start), mean, variance }
}

/// A standard Gaussian between two finite points.
fn between(low: f64, high: f64) -> Blend {
    if low + high < 0.0 {
        let mirrored = between(-high, -low);
        return Blend { mean: -mirrored.mean, ..mirrored };
    }
    let (middle, half) = ((low + high) / 2.0, (high - low) / 2.0);
    if half * (1.0 + middle) < 0.05 {
        // Tails would cancel here, and three Gauss points are as good as exact.
        let mut blend = Blend::EMPTY;
        for (node, weight) in [(-(0.6_f64.sqrt()), 5.0), (0.0, 8.0), (0.6_f64.sqrt(), 5.0)] {
            let z = middle + half * node;
            blend.add((half * weight / 9.0).ln() - z * z / 2.0 - LN_ROOT_TAU, (z, 0.0));
        }
        return blend;
    }
    let (all, cut) = (tail(low), tail(high));
    let (share, gap) = ((cut.ln_weight - all.ln_weight).exp(), cut.mean - all.mean);
    let left = 1.0 - share;
    Blend {
        ln_weight: all.ln_weight + left.ln(),
        mean: all.mean - share * gap / left,
        variance: (all.variance - share * cut.variance) / left - share * gap * gap / (left * left),
    }
}

impl Region {
    fn standard(self, mean: f64, deviation: f64) -> Blend {
        let (low, high) = ((self.low - mean) / deviation, (self.high - mean) / deviation);
        let below = |end: f64| Blend { mean: -tail(-end).mean, ..tail(-end) };
        match (low.is_finite(), high.is_finite()) {
            (true, false) => tail(low),
            (false, true) => below(high),
            _ if self.is_outside => {
                let (mut both, above) = (below(low), tail(high));
                both.add(above.ln_weight, (above.mean, above.variance));
                both
            }
            _ => between(low, high),
        }
    }

    pub(super) fn effect(self, mean: f64, variance: f64) -> Effect {
        let deviation = variance.sqrt();
        let (shift, kept, lost) = if self.high == f64::INFINITY {
            beyond((self.low - mean) / deviation)
        } else if self.low == f64::NEG_INFINITY {
            let (shift, kept, lost) = beyond((mean - self.high) / deviation);
            (-shift, kept, lost)
        } else {
            let Blend { mean, variance, .. } = self.standard(mean, deviation);
            (mean, variance, 1.0 - variance)
        };
        Effect { pull: shift / deviation, stiffness: lost / variance, kept }
    }

    pub(in crate::infer::ep) fn ln_mass(self, mean: f64, variance: f64) -> f64 {
        self.standard(mean, variance.sqrt()).ln_weight
    }

    /// Its nearest edge if the mean lies far outside it, and the logarithm of its mass without the term `-z² / 2`
    /// for the `z` deviations to that edge.
    pub(super) fn far_mass(self, mean: f64, variance: f64) -> Option<(f64, f64)> {
        let is_low = if self.is_outside { mean < self.low.midpoint(self.high) } else { mean <= self.low };
        let (edge, deviation) = (if is_low { self.low } else { self.high }, variance.sqrt());
        let z = Some((mean - edge).abs() / deviation).filter(|z| *z >= FAR && !self.holds(mean))?;
        let ln_tail = |z: f64| -LN_ROOT_TAU - (z + tail_excess(z, 1)).ln();
        // How many deviations further the other edge is, and the share of the tail that lies beyond it.
        let gap = if self.is_outside { self.low + self.high - 2.0 * mean } else { self.high - self.low };
        let gap = gap.abs() / deviation;
        let ln_share = ln_tail(z + gap) - ln_tail(z) - gap * (z + gap / 2.0);
        let multiple = if self.is_outside { 1.0 + ln_share.exp() } else { -ln_share.exp_m1() };
        Some((edge, ln_tail(z) + multiple.ln()))
    }

    pub(in crate::infer::ep) fn holds(self, x: f64) -> bool {
        (self.low < x && x < self.high) != self.is_outside
    }

    /// A region that is a half-line is never held as an outside.
    pub(in crate::infer::ep) fn complement(self) -> Self {
        match (self.low.is_finite(), self.high.is_finite()) {
            (true, false) => Self { low: f64::NEG_INFINITY, high: self.low, ..self },
            (false, true) => Self { low: self.high, high: f64::INFINITY, ..self },
            _ => Self { is_outside: !self.is_outside, ..self },
        }
    }
}
