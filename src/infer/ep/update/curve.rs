//! The update of a factor that is a line once its pivot is fixed: a product, an unknown precision, or a Beta or a
//! Gamma within a sum. The pivot is integrated over by Simpson's rule, on a grid that closes in on the mass.

use super::super::family::{Blend, Family, Natural};
use super::super::model::{Curve, Outcome};
use super::State;
use super::outcome::{self, Effect};
use crate::numeric::special::ln_sum;

const LEAST_INTERVALS: usize = 96;
const MOST_INTERVALS: usize = 6144;
const MOST_ROUNDS: usize = 24;
/// Nodes this far below the highest, in their logarithm, hold nothing.
const DEPTH: f64 = 32.0;

/// The pivot's cavity, in a coordinate `u` in which its bulk is of width 1 and its tails are short.
struct Axis {
    family: Family,
    cavity: Natural,
    middle: f64,
    width: f64,
}

impl Axis {
    fn new(family: Family, cavity: Natural) -> Self {
        let (a, b) = (cavity[0] + 1.0, cavity[1] + 1.0);
        let (middle, width) = match family {
            Family::Gamma => ((a / cavity[1]).ln(), a.sqrt().recip().min(1.0)),
            Family::Beta => ((a / b).ln(), (1.0 / a + 1.0 / b).sqrt().min(1.0)),
            _ => (cavity[1] / cavity[0], cavity[0].sqrt().recip()),
        };
        Self { family, cavity, middle, width: 2.0 * width }
    }

    /// The pivot, and the logarithm of its unnormalised density per unit of `u`.
    fn at(&self, u: f64) -> (f64, f64) {
        let (t, [p, q], ln_stretch) =
            (self.middle + self.width * u.sinh(), self.cavity, (self.width * u.cosh()).ln());
        match self.family {
            Family::Gamma => (t.max(-600.0).exp(), (p + 1.0) * t - q * t.exp() + ln_stretch),
            Family::Beta => (
                1.0 / (1.0 + (-t).exp()),
                ln_stretch - (p + 1.0) * ln_sum(0.0, -t) - (q + 1.0) * ln_sum(0.0, t),
            ),
            _ => (t, t * (q - p * t / 2.0) + ln_stretch),
        }
    }

    /// It is infinite, or not a number, outside the support.
    fn coordinate(&self, pivot: f64) -> f64 {
        let t = match self.family {
            Family::Gamma => pivot.ln(),
            Family::Beta => (pivot / (1.0 - pivot)).ln(),
            _ => pivot,
        };
        ((t - self.middle) / self.width).asinh()
    }
}

/// A value of the pivot, with the sum's moments there.
#[derive(Clone, Copy)]
struct Node {
    ln_weight: f64,
    pivot: f64,
    mean: f64,
    variance: f64,
}

/// The factor with its cavities.
struct Tilted<'a> {
    curve: &'a Curve,
    axis: Axis,
    head: Natural,
    /// The coefficients of 1, `g` and `g²`, in the sum's mean and in the variance of its terms.
    mean: [f64; 3],
    variance: [f64; 3],
    /// Whether the pivot alone decides the sum.
    is_sharp: bool,
}

fn quadratic([a, b, c]: [f64; 3], x: f64) -> f64 {
    a + x * (b + x * c)
}

fn roots([a, b, c]: [f64; 3]) -> impl Iterator<Item = f64> {
    let far = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
    [a / far, far / c].into_iter().filter(|root| root.is_finite())
}

impl Tilted<'_> {
    fn node(&self, u: f64) -> Node {
        let (pivot, ln_cavity) = self.axis.at(u);
        let noise = self.curve.noise.iter().map(|&(scale, exponent)| {
            if exponent == 0.0 { scale } else { scale * pivot.abs().powf(exponent) }
        });
        let (mean, variance) =
            (quadratic(self.mean, pivot), quadratic(self.variance, pivot).max(0.0) + noise.sum::<f64>());
        let ln_outcome = match self.curve.outcome {
            Outcome::Head(_) => outcome::ln_of_head(mean, variance, self.head),
            Outcome::Zero => outcome::ln_of_zero(mean, variance),
            Outcome::In(_) if self.is_sharp => 0.0,
            Outcome::In(region) => region.ln_mass(mean, variance),
        };
        Node {
            ln_weight: Some(ln_cavity + ln_outcome)
                .filter(|own| own.is_finite())
                .unwrap_or(f64::NEG_INFINITY),
            pivot,
            mean,
            variance,
        }
    }

    /// Adds the nodes of the rule for a stretch of `u`, whose ends may be infinite.
    fn integrate(&self, [from, to]: [f64; 2], nodes: &mut Vec<Node>) {
        let (mut low, mut high) = (from.max(to.min(0.0) - 2.5), to.min(from.max(0.0) + 2.5));
        let (mut intervals, first) = (LEAST_INTERVALS, nodes.len());
        for round in 1..=MOST_ROUNDS {
            let step = (high - low) / intervals as f64;
            nodes.truncate(first);
            nodes.extend((0..=intervals).map(|index| self.node(low + step * index as f64)));
            let grid = &mut nodes[first..];
            let top =
                (0..=intervals).max_by(|a, b| grid[*a].ln_weight.total_cmp(&grid[*b].ln_weight)).unwrap_or(0);
            let counts = |node: &Node| node.ln_weight >= grid[top].ln_weight - DEPTH;
            let (left, right) = (
                grid.iter().position(counts).unwrap_or(0),
                grid.iter().rposition(counts).unwrap_or(intervals),
            );
            let sides = [top.saturating_sub(1), intervals.min(top + 1)];
            let is_steep = sides.iter().any(|side| grid[top].ln_weight - grid[*side].ln_weight > 0.12);
            let is_cut_short = [left == 0 && low > from, right == intervals && high < to];
            if round < MOST_ROUNDS && is_cut_short.contains(&true) {
                (low, high) = (
                    from.max(low - 1.5 * f64::from(is_cut_short[0])),
                    to.min(high + 1.5 * f64::from(is_cut_short[1])),
                );
            } else if round < MOST_ROUNDS && right - left < intervals / 3 {
                (low, high) = (
                    low + step * left.saturating_sub(1) as f64,
                    low + step * intervals.min(right + 1) as f64,
                );
            } else if round < MOST_ROUNDS && is_steep && intervals < MOST_INTERVALS {
                intervals *= 2;
            } else {
                let weights = [2.0, 4.0, 1.0].map(|weight| (weight * step / 3.0).ln());
                let weight =
                    |index: usize| weights[if index == 0 || index == intervals { 2 } else { index % 2 }];
                return grid.iter_mut().enumerate().for_each(|(index, node)| node.ln_weight += weight(index));
            }
        }
    }

    fn nodes(&self) -> Vec<Node> {
        let (mut nodes, shifted) =
            (Vec::new(), |level: f64| [self.mean[0] - level, self.mean[1], self.mean[2]]);
        match self.curve.outcome {
            Outcome::Zero if self.is_sharp => {
                for pivot in roots(self.mean).filter(|root| self.axis.coordinate(*root).is_finite()) {
                    let slope = self.mean[1] + 2.0 * self.mean[2] * pivot;
                    let ln_weight = self.axis.family.ln_density(&self.axis.cavity, pivot) - slope.abs().ln();
                    nodes.push(Node { ln_weight, pivot, mean: 0.0, variance: 0.0 });
                }
            }
            Outcome::In(region) if self.is_sharp => {
                let edges = [region.low, region.high].into_iter().flat_map(|level| roots(shifted(level)));
                let mut ends: Vec<_> =
                    edges.map(|edge| self.axis.coordinate(edge)).filter(|end| end.is_finite()).collect();
                ends.extend([f64::NEG_INFINITY, f64::INFINITY]);
                ends.sort_by(f64::total_cmp);
                for pair in ends.windows(2).filter(|pair| pair[0] < pair[1]) {
                    let inside =
                        (pair[0].max(pair[1].min(0.0) - 1.0) + pair[1].min(pair[0].max(0.0) + 1.0)) / 2.0;
                    if region.holds(self.node(inside).mean) {
                        self.integrate([pair[0], pair[1]], &mut nodes);
                    }
                }
            }
            _ => self.integrate([f64::NEG_INFINITY, f64::INFINITY], &mut nodes),
        }
        let greatest = nodes.iter().map(|node| node.ln_weight).fold(f64::NEG_INFINITY, f64::max);
        nodes.retain(|node| node.ln_weight > greatest - DEPTH);
        nodes
    }

    fn effect(&self, node: &Node) -> Option<Effect> {
        match self.curve.outcome {
            Outcome::Head(_) => outcome::of_head(node.mean, node.variance, self.head),
            _ if self.is_sharp => Some(Effect { pull: 0.0, stiffness: 0.0, kept: 1.0 }),
            Outcome::Zero => Some(outcome::of_zero(node.mean, node.variance)),
            Outcome::In(region) => Some(region.effect(node.mean, node.variance)),
        }
    }
}

impl Curve {
    /// Gives the logarithm of its integral against the cavities, or `None` if one is no distribution.
    pub(super) fn update(&self, state: &mut State, messages: usize) -> Option<f64> {
        let (count, family) = (self.terms.len(), self.pivot.family);
        let (mut mean, mut variance, mut cavities, mut ln_totals) =
            (self.constant, [0.0; 3], Vec::new(), 0.0);
        for (position, (variable, [a, b])) in self.terms.iter().enumerate() {
            let cavity =
                Some(state.cavity(variable.offset, messages + 2 * position)).filter(|own| own[0] > 0.0)?;
            let (m, v) = Family::Gaussian.moments(&cavity);
            mean = [mean[0] + a * m, mean[1] + b * m, mean[2]];
            variance = [variance[0] + a * a * v, variance[1] + 2.0 * a * b * v, variance[2] + b * b * v];
            ln_totals += Family::Gaussian.ln_total(&cavity);
            cavities.push((m, v));
        }
        let cavity = Some(state.cavity(self.pivot.offset, messages + 2 * count))
            .filter(|own| family.is_proper(own))?;
        let head =
            self.outcome.head().map_or([0.0; 2], |head| state.cavity(head.offset, messages + 2 * count + 2));
        // A head that widens could make the integral over the pivot diverge.
        let head = if head[0] < 0.0 { [0.0; 2] } else { head };
        let tilted = Tilted {
            curve: self,
            axis: Axis::new(family, cavity),
            head,
            mean,
            variance,
            is_sharp: count == 0 && self.noise.is_empty(),
        };

        // One for each term, the pivot and the head.
        let mut blends = vec![Blend::EMPTY; count + 2];
        for node in tilted.nodes() {
            let Effect { pull, stiffness, kept } = tilted.effect(&node)?;
            for ((blend, (_, [a, b])), (m, v)) in blends.iter_mut().zip(&self.terms).zip(&cavities) {
                let reach = (a + b * node.pivot) * v;
                blend.add(node.ln_weight, (m + reach * pull, v - reach * reach * stiffness));
            }
            blends[count].add(node.ln_weight, (node.pivot, 0.0));
            blends[count + 1].add(node.ln_weight, (node.mean + node.variance * pull, node.variance * kept));
        }
        let variables = self.terms.iter().map(|term| term.0).chain([self.pivot]).chain(self.outcome.head());
        for (position, (variable, blend)) in
            variables.zip(&blends).enumerate().filter(|(_, (_, own))| own.ln_weight.is_finite())
        {
            state.send_moments(variable, messages + 2 * position, (blend.mean, blend.variance));
        }
        Some(blends[count].ln_weight + ln_totals)
    }
}
