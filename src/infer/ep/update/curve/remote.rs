//! A factor that lies in a remote tail of its cavities.
//!
//! The logarithm of its weight is then huge, and so are the slopes that cancel at its peak. So the weight is measured
//! against that at an anchor near the peak, by differences that do not cancel, and is bounded with tangents.

use super::tilted::{Node, Tilted, power_over};
use crate::infer::ep::model::Outcome;
use crate::numeric::enclosure::Enclosure;
use crate::numeric::interval::Interval;
use crate::numeric::rectangle::Rectangle;
use crate::numeric::special::LN_ROOT_TAU;
use crate::numeric::tangent::Tangent;
use crate::numeric::wide::{Toward, Wide};

/// A peak is remote if the logarithm of its weight is below this.
const REMOTE: f64 = -100.0;
const CLIMBING_STEPS: usize = 200;

/// The outcome's weight as `exp (rest - (mean - level)² / 2 variance)`, where the rest is small.
#[derive(Clone, Copy)]
struct Bell {
    level: f64,
    /// The sum's mean, less the level.
    distance: f64,
    /// That of the sum, and of the head's cavity if there is one.
    variance: f64,
    rest: f64,
}

pub(super) struct Remote<'a> {
    tilted: &'a Tilted<'a>,
    /// The pivot at the anchor, and the bell there.
    pivot: f64,
    bell: Bell,
}

impl Tilted<'_> {
    fn variance_of_head(&self) -> f64 {
        if self.curve.outcome.head().is_some() { self.head[0].recip() } else { 0.0 }
    }

    fn bell(&self, node: &Node) -> Option<Bell> {
        let ([precision, shift], variance) = (self.head, node.variance + self.variance_of_head());
        let (level, rest) = match self.curve.outcome {
            Outcome::Zero => (0.0, -LN_ROOT_TAU - variance.ln() / 2.0),
            Outcome::Head(_) => (shift / precision, -(variance * precision).ln() / 2.0),
            Outcome::In(region) => region.far_mass(node.mean, variance)?,
        };
        let distance = node.mean - level;
        (rest + distance * distance / variance).is_finite().then_some(Bell {
            level,
            distance,
            variance,
            rest,
        })
    }
}

impl<'a> Remote<'a> {
    fn anchored(tilted: &'a Tilted<'a>, offset: f64) -> Option<Self> {
        let node = tilted.node(offset);
        Some(Self { tilted, pivot: node.pivot, bell: tilted.bell(&node)? })
    }

    /// Climbs from the cavity's mode to a peak, and is `None` unless that is remote. Which peak it finds decides
    /// only the rounding, since the bounds find all the mass.
    pub fn of(tilted: &'a Tilted<'a>) -> Option<Self> {
        let (mut remote, mut offset, mut step) = (Self::anchored(tilted, 0.0)?, 0.0, tilted.axis.width);
        for _ in 0..CLIMBING_STEPS {
            let is_higher = remote.node(offset + step).ln_weight > remote.node(offset).ln_weight;
            match is_higher.then(|| Self::anchored(tilted, offset + step)).flatten() {
                Some(higher) => (remote, offset, step) = (higher, offset + step, 2.0 * step),
                None => step *= -0.5,
            }
        }
        (tilted.node(offset).ln_weight < REMOTE).then_some(remote)
    }

    /// What its weights are against, beside [`Tilted::ln_unit`].
    pub fn ln_unit(&self) -> f64 {
        -self.bell.distance.powi(2) / self.bell.variance / 2.0
    }

    /// The distance and the variance of a bell about a level, and its exponent less that at the anchor.
    fn exponent<N: Enclosure>(&self, level: f64, pivot: &N) -> [N; 3] {
        let (Self { tilted, bell, .. }, number) = (self, N::of_double);
        let anchor = number(self.pivot);
        let change = |[_, b, c]: [f64; 3]| {
            pivot.minus(&anchor).times(&pivot.plus(&anchor).times(&number(c)).plus(&number(b)))
        };
        let moved = change(tilted.mean).plus(&number(bell.level - level));
        let varying = tilted.curve.noise.iter().filter(|(_, exponent)| *exponent != 0.0);
        let widened = varying.fold(change(tilted.variance), |sum, &(scale, exponent)| {
            sum.plus(&power_over(pivot, exponent).minus(&power_over(&anchor, exponent)).times(&number(scale)))
        });
        let (mean, variance) = tilted.moments_over(pivot);
        let (distance, variance) =
            (mean.minus(&number(level)), variance.plus(&number(tilted.variance_of_head())));
        let (unit, factor) = (number(self.ln_unit()), variance.power(-1).times(&number(-0.5)));
        let squares = moved.times(&moved.plus(&number(2.0 * bell.distance)));
        let by_differences = squares.plus(&widened.times(&number(2.0 * self.ln_unit()))).times(&factor);
        // The plain form is the tighter on a wide box. It is given room for the rounding of the anchor's figures.
        let rounding = N::of_interval(Interval::within(16.0 * f64::EPSILON * self.ln_unit().abs()));
        let plain = distance.power(2).times(&factor).minus(&unit).plus(&rounding);
        let exponent = if plain.real_part().width() < by_differences.real_part().width() * 0.5 {
            plain
        } else {
            by_differences
        };
        [distance, variance, exponent]
    }

    pub fn node(&self, offset: f64) -> Node {
        let node = self.tilted.node(offset);
        let by_bell = |Bell { level, rest, .. }| {
            let [_, _, exponent] = self.exponent(level, &Interval::point(node.pivot));
            Some(self.tilted.axis.at(offset).1 + rest + exponent.middle().to_f64())
                .filter(|sum| sum.is_finite())
        };
        let ln_weight = self.tilted.bell(&node).and_then(by_bell).unwrap_or(node.ln_weight - self.ln_unit());
        Node { ln_weight, ..node }
    }

    /// A bound on the weight of its nodes in a box.
    pub fn bound(&self, offset: Rectangle) -> Wide {
        let (tilted, number) = (self.tilted, Tangent::of_double);
        let (pivot, ln_cavity) = tilted.axis.over(&Tangent::variable(offset, 0));
        let by_bell = |scale: f64| {
            let [_, variance, exponent] = self.exponent(self.bell.level, &pivot);
            let rest = variance.times(&number(scale)).ln().times(&number(-0.5));
            exponent.plus(&ln_cavity).plus(&rest).exp_modulus()
        };
        // A Gaussian's tail beyond `z` is at most `exp (-z² / 2)` in size, wherever the real part of `z` is positive.
        let beyond = |edge: f64, is_upper: bool| {
            let [distance, variance, exponent] = self.exponent(edge, &pivot);
            let z = distance.times(&variance.sqrt().power(-1));
            let is_tail = z.real_part().is_positive() == Some(!is_upper);
            if is_tail { exponent.plus(&ln_cavity).exp_modulus() } else { Wide::INFINITY }
        };
        let by_tangents = match tilted.curve.outcome {
            Outcome::Zero => by_bell(1.0),
            Outcome::Head(_) => by_bell(tilted.head[0]),
            Outcome::In(region) if region.is_outside => beyond(region.low, false) + beyond(region.high, true),
            Outcome::In(region) => {
                let edges = [region.low, region.high].into_iter().filter(|edge| edge.is_finite());
                edges.map(|edge| beyond(edge, self.bell.distance < 0.0)).sum()
            }
        };
        let [plain, _] = tilted.bounds(offset);
        by_tangents.min(plain * Wide::from(-self.ln_unit()).exp(Toward::Up))
    }
}
