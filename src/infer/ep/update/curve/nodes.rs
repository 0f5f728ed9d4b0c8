//! Weighted values of the pivot that stand for its tilted distribution.

use smallvec::{SmallVec, smallvec};

use super::remote::Remote;
use super::tilted::{Node, Tilted};
use crate::infer::ep::model::Outcome;
use crate::numeric::enclosure::Enclosure;
use crate::numeric::interval::Interval;
use crate::numeric::quadrature::{Aim, Care, Integrand, Leg, Sizes, Values, integrate};
use crate::numeric::rectangle::Rectangle;
use crate::numeric::wide::{Toward, Wide};

const AIM: Aim = Aim { tolerance: 1e-10, most_splits: 600, patience: usize::MAX };
/// An integral is rough if the ends of its enclosure differ by more than this factor.
const ROUGH: f64 = 1.0 + 1e-6;
/// Where the logarithms of weights are beyond this, their rounding would show in the moments.
const MOST_LN_WEIGHT: f64 = 1e6;

pub(super) struct Nodes {
    pub nodes: Vec<Node>,
    /// The logarithm of what their weights are against.
    pub ln_unit: f64,
    pub is_rough: bool,
}

/// The integral over stretches of the pivot's coordinate, which keeps the nodes that it takes.
struct Walk<'a> {
    tilted: &'a Tilted<'a>,
    remote: Option<&'a Remote<'a>>,
    legs: SmallVec<[Leg; 4]>,
    /// Where each leg starts, and how far it goes in a unit.
    charts: SmallVec<[[f64; 2]; 4]>,
    latest: Node,
    nodes: Vec<Node>,
}

impl Integrand for Walk<'_> {
    fn legs(&self) -> &[Leg] {
        &self.legs
    }

    fn bound(&mut self, leg: usize, place: Rectangle, slack: &[Wide], _: Care) -> Sizes {
        let [origin, step] = self.charts[leg].map(Rectangle::of_double);
        let offset = origin.plus(&place.times(&step));
        match self.remote {
            Some(remote) => smallvec![remote.bound(offset)],
            None => Sizes::from_slice(&self.tilted.bounds(offset)[..slack.len()]),
        }
    }

    fn at(&mut self, leg: usize, from: f64, offset: Interval, slack: &[Wide]) -> Values {
        let [origin, step] = self.charts[leg];
        let offset = origin + step * (from + offset.low.to_f64());
        self.latest = self.remote.map_or_else(|| self.tilted.node(offset), |remote| remote.node(offset));
        let weight = Wide::from(self.latest.ln_weight).exp(Toward::Up);
        [weight, weight * self.latest.variance].into_iter().take(slack.len()).map(Interval::point).collect()
    }

    fn note_node(&mut self, weight: Interval) {
        let ln_weight = self.latest.ln_weight + (weight.high * self.tilted.axis.width).rough_ln();
        self.nodes.extend(ln_weight.is_finite().then_some(Node { ln_weight, ..self.latest }));
    }

    fn is_exhausted(&self) -> bool {
        false
    }
}

fn roots([a, b, c]: [f64; 3]) -> impl Iterator<Item = f64> {
    let far = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
    [a / far, far / c].into_iter().filter(|root| root.is_finite())
}

impl Tilted<'_> {
    /// `None` if the integral may be infinite.
    pub fn nodes(&self) -> Option<Nodes> {
        let shifted = |level: f64| [self.mean[0] - level, self.mean[1], self.mean[2]];
        let stretches = match self.curve.outcome {
            Outcome::Zero if self.is_sharp => {
                return Some(Nodes { nodes: self.roots(), ln_unit: 0.0, is_rough: false });
            }
            Outcome::In(region) if self.is_sharp => {
                let edges = [region.low, region.high].into_iter().flat_map(|level| roots(shifted(level)));
                let mut ends: Vec<_> =
                    edges.map(|edge| self.axis.coordinate(edge)).filter(|end| end.is_finite()).collect();
                ends.extend([f64::NEG_INFINITY, f64::INFINITY]);
                ends.sort_by(f64::total_cmp);
                let holds = |&[from, to]: &[f64; 2]| {
                    let reach = self.axis.width.max(1e-9 * from.max(-to));
                    let inside = from.max(to.min(0.0) - reach).midpoint(to.min(from.max(0.0) + reach));
                    from < to && region.holds(self.node(inside).mean)
                };
                ends.windows(2).map(|pair| [pair[0], pair[1]]).filter(holds).collect()
            }
            _ => vec![[f64::NEG_INFINITY, f64::INFINITY]],
        };
        let plain = self.integrated(&stretches, None);
        let is_sound = |Nodes { nodes, is_rough, .. }: &Nodes| {
            !is_rough && nodes.iter().any(|node| node.ln_weight > -MOST_LN_WEIGHT)
        };
        let again = || self.integrated(&stretches, Some(&Remote::of(self)?));
        let nodes = if plain.as_ref().is_some_and(is_sound) { plain } else { again().or(plain) }?;
        Some(Nodes { is_rough: nodes.is_rough || self.axis.is_coarse(), ..nodes })
    }

    fn roots(&self) -> Vec<Node> {
        let node = |pivot: f64| {
            let slope = self.mean[1] + 2.0 * self.mean[2] * pivot;
            let ln_weight = self.axis.family.ln_density(&self.axis.cavity, pivot) - slope.abs().ln();
            Node { ln_weight, pivot, mean: 0.0, variance: 0.0 }
        };
        roots(self.mean).filter(|root| self.axis.coordinate(*root).is_finite()).map(node).collect()
    }

    fn integrated(&self, stretches: &[[f64; 2]], remote: Option<&Remote>) -> Option<Nodes> {
        let (legs, charts, latest, nodes) = Default::default();
        let mut walk = Walk { tilted: self, remote, legs, charts, latest, nodes };
        for &[from, to] in stretches {
            let origin = 0_f64.clamp(from, to);
            for end in [from, to].into_iter().filter(|end| *end != origin) {
                let length = (end - origin).abs() / self.axis.width;
                walk.legs.push(Leg { length, is_sum: false, is_nested: false, has_edge: false });
                walk.charts.push([origin, self.axis.width.copysign(end - origin)]);
            }
        }
        // With nothing to hold the head in, its variance may lie far out in the pivot's tail.
        let is_free = matches!(self.curve.outcome, Outcome::Head(_)) && self.head[0] == 0.0;
        let slack: Sizes = smallvec![Wide::ZERO; 1 + usize::from(is_free)];
        let total = integrate(&mut walk, &slack, AIM).values[0];
        let ln_unit = self.ln_unit() + remote.map_or(0.0, Remote::ln_unit);
        let is_rough = total.high > total.low * ROUGH;
        total.is_bounded().then_some(Nodes { nodes: walk.nodes, ln_unit, is_rough })
    }
}
