//! A factor times its cavities, as a function of the pivot.

use super::super::outcome::{self, Effect};
use super::axis::Axis;
use crate::infer::ep::family::Natural;
use crate::infer::ep::model::{Curve, Outcome, Region};
use crate::numeric::enclosure::Enclosure;
use crate::numeric::interval::Interval;
use crate::numeric::rectangle::Rectangle;
use crate::numeric::wide::Wide;

/// A value of the pivot, with the sum's moments there.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub ln_weight: f64,
    pub pivot: f64,
    pub mean: f64,
    pub variance: f64,
}

pub(super) struct Tilted<'a> {
    pub curve: &'a Curve,
    pub axis: Axis,
    pub head: Natural,
    /// The coefficients of 1, `g` and `g²`, in the sum's mean and in the variance of its terms.
    pub mean: [f64; 3],
    pub variance: [f64; 3],
    /// Whether the pivot alone decides the sum.
    pub is_sharp: bool,
}

fn quadratic([a, b, c]: [f64; 3], x: f64) -> f64 {
    a + x * (b + x * c)
}

/// About its vertex, the box occurs only once.
fn quadratic_over<N: Enclosure>([a, b, c]: [f64; 3], x: &N) -> N {
    let number = N::of_double;
    let plain = number(a).plus(&x.times(&number(b).plus(&x.times(&number(c)))));
    let vertex = -Interval::point(b) / (2.0 * c);
    if !vertex.is_bounded() {
        return plain;
    }
    let [vertex, height] = [vertex, vertex * (b / 2.0) + a].map(N::of_interval);
    plain.meet(&x.minus(&vertex).power(2).times(&number(c)).plus(&height))
}

pub(super) fn power_over<N: Enclosure>(pivot: &N, exponent: f64) -> N {
    match exponent.fract() == 0.0 {
        true => pivot.power(exponent as i32),
        false => pivot.abs().ln().times(&N::of_double(exponent)).exp(),
    }
}

/// The probability that a Gaussian lies in a region.
fn mass_over(region: Region, mean: Rectangle, variance: Rectangle) -> Wide {
    let scale = variance.sqrt().power(-1);
    let [[below_low, above_low], [below_high, above_high]] = [region.low, region.high].map(|end| {
        let z = Rectangle::of_double(end).minus(&mean).times(&scale);
        match end.is_finite() {
            true => [z, z.negated()].map(|z| z.ln_phi().exp().modulus()),
            false => [end > 0.0, end < 0.0].map(|is_all| f64::from(is_all).into()),
        }
    });
    if region.is_outside {
        below_low + above_high
    } else {
        (below_high + below_low).min(above_low + above_high)
    }
}

impl Tilted<'_> {
    /// What the weights of its nodes are against.
    pub fn ln_unit(&self) -> f64 {
        let [precision, shift] = self.head;
        self.axis.ln_height() + if precision > 0.0 { shift * shift / precision / 2.0 } else { 0.0 }
    }

    pub fn node(&self, offset: f64) -> Node {
        let (pivot, ln_cavity) = self.axis.at(offset);
        let noise = self.curve.noise.iter().map(|&(scale, exponent)| {
            if exponent == 0.0 { scale } else { scale * pivot.abs().powf(exponent) }
        });
        let (mean, variance) =
            (quadratic(self.mean, pivot), quadratic(self.variance, pivot).max(0.0) + noise.sum::<f64>());
        let ln_outcome = match (self.curve.outcome, self.head) {
            (Outcome::Head(_), [precision, shift]) if precision > 0.0 => {
                outcome::ln_of_head(mean - shift / precision, variance, [precision, 0.0])
            }
            (Outcome::Head(_), _) => outcome::ln_of_head(mean, variance, self.head),
            (Outcome::Zero, _) => outcome::ln_of_zero(mean, variance),
            (Outcome::In(_), _) if self.is_sharp => 0.0,
            (Outcome::In(region), _) => region.ln_mass(mean, variance),
        };
        let ln_weight =
            Some(ln_cavity + ln_outcome).filter(|sum| sum.is_finite()).unwrap_or(f64::NEG_INFINITY);
        Node { ln_weight, pivot, mean, variance }
    }

    /// The mean and the variance of the sum.
    pub fn moments_over<N: Enclosure>(&self, pivot: &N) -> (N, N) {
        let noise = self.curve.noise.iter();
        let noise = noise.map(|&(scale, exponent)| power_over(pivot, exponent).times(&N::of_double(scale)));
        let variance = noise.fold(quadratic_over(self.variance, pivot), |sum, noise| sum.plus(&noise));
        (quadratic_over(self.mean, pivot), variance)
    }

    /// Bounds on the weight of its nodes in a box, and on the variance that a head is left with.
    pub fn bounds(&self, offset: Rectangle) -> [Wide; 2] {
        let ((pivot, ln_cavity), number) = (self.axis.over(&offset), Rectangle::of_double);
        let (mean, variance) = self.moments_over(&pivot);
        let variance = if variance.is_real() { variance.abs() } else { variance };
        let mut left = variance;
        let bell = |distance: Rectangle, variance: Rectangle| {
            let doubled = distance.power(2).times(&variance.power(-1)).plus(&variance.ln());
            let height = doubled.times(&number(-0.5)).exp().modulus();
            // No variance raises it above the reciprocal of the distance.
            if offset.is_real() && !distance.real.holds_zero() {
                height.min(distance.power(-1).modulus())
            } else {
                height
            }
        };
        let outcome = match (self.curve.outcome, self.head) {
            (Outcome::Head(_), [precision, shift]) if precision > 0.0 => {
                let ratio = variance.times(&number(precision)).plus(&number(1.0));
                left = number(precision.recip());
                bell(mean.minus(&number(shift / precision)).times(&number(precision.sqrt())), ratio)
            }
            (Outcome::Head(_), [_, shift]) => {
                variance.times(&number(shift / 2.0)).plus(&mean).times(&number(shift)).exp().modulus()
            }
            (Outcome::Zero, _) => bell(mean, variance),
            (Outcome::In(_), _) if self.is_sharp => Wide::ONE,
            (Outcome::In(region), _) => mass_over(region, mean, variance),
        };
        let weight = ln_cavity.exp().modulus() * outcome;
        [weight, weight * left.modulus()]
    }

    pub fn effect(&self, node: &Node) -> Option<Effect> {
        match self.curve.outcome {
            Outcome::Head(_) => outcome::of_head(node.mean, node.variance, self.head),
            _ if self.is_sharp => Some(Effect { pull: 0.0, stiffness: 0.0, kept: 1.0 }),
            Outcome::Zero => Some(outcome::of_zero(node.mean, node.variance)),
            Outcome::In(region) => Some(region.effect(node.mean, node.variance)),
        }
    }
}
