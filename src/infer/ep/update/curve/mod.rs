//! The update of a factor that is a line once its pivot is fixed: a product, an unknown precision, or a Beta or a
//! Gamma within a sum. The pivot is integrated over by quadrature.

mod axis;
mod nodes;
mod remote;
mod tilted;

use super::super::family::{Blend, Family};
use super::super::model::Curve;
use super::outcome::Effect;
use super::state::State;
use axis::Axis;
use nodes::Nodes;
use tilted::Tilted;

impl Curve {
    /// Gives the logarithm of its integral against the cavities, or `None` if one is no distribution
    /// or the integral may be infinite.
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
        let Nodes { nodes, ln_unit, is_rough } = tilted.nodes()?;
        state.has_rough_integral |= is_rough;
        for node in nodes {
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
        Some(blends[count].ln_weight + ln_unit + ln_totals)
    }
}
