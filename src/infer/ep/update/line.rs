//! The update of a factor on a sum of Gaussians.

use super::super::family::Family;
use super::super::model::{Line, Outcome, Scope};
use super::outcome::{self, Effect};
use super::state::{LEAST_KEPT, Pass, State, point_variance};

pub(super) fn update_all(scope: &Scope, lines: &[Line], state: &mut State, pass: Pass) -> f64 {
    let mut cavities = Vec::new();
    let update = |line: &Line| {
        let share = update(scope, line, state, &mut cavities, pass.wants_evidence);
        state.skipped += usize::from(share.is_none());
        share.unwrap_or(0.0)
    };
    if pass.is_backward { lines.iter().rev().map(update).sum() } else { lines.iter().map(update).sum() }
}

/// `cavities` is scratch space, for the mean and the variance of each term's variable.
fn update(
    scope: &Scope,
    line: &Line,
    state: &mut State,
    cavities: &mut Vec<(f64, f64)>,
    wants_evidence: bool,
) -> Option<f64> {
    let (terms, first) = (scope.terms_of(line), line.messages as usize);
    let (mut mean, mut variance, mut ln_share) = (line.constant, line.noise, 0.0);
    cavities.clear();
    for (position, &(offset, coefficient)) in terms.iter().enumerate() {
        let cavity = Some(state.cavity(offset, first + 2 * position)).filter(|cavity| cavity[0] > 0.0)?;
        let own = 1.0 / cavity[0];
        cavities.push((cavity[1] * own, own));
        mean += coefficient * cavity[1] * own;
        variance += coefficient * coefficient * own;
        if wants_evidence {
            ln_share += Family::Gaussian.ln_total(&cavity);
        }
    }
    let last = first + 2 * terms.len();
    let mut effect = match line.outcome {
        Outcome::In(region) => region.effect(mean, variance),
        Outcome::Zero => outcome::of_zero(mean, variance),
        Outcome::Head(head) => outcome::of_head(mean, variance, state.cavity(head, last))?,
    };
    if !(effect.pull + effect.stiffness).is_finite() {
        return None;
    }
    if state.is_restricted && effect.stiffness < 0.0 {
        effect = Effect { stiffness: 0.0, kept: 1.0, ..effect };
    }
    for (position, (&(offset, coefficient), &(own_mean, own))) in terms.iter().zip(&*cavities).enumerate() {
        let part = coefficient * coefficient * own;
        let rest = match terms.len() {
            1 if line.noise == 0.0 && effect.kept == 0.0 => {
                state.has_point = true;
                point_variance(line.constant, variance)
            }
            1 => line.noise,
            _ => variance - part,
        };
        let kept = rest + part * effect.kept;
        state.is_clipped |= 0.0 < kept && 1.0001 * kept < LEAST_KEPT * variance;
        let gain = coefficient * variance / kept.max(LEAST_KEPT * variance);
        let precision = gain * coefficient * effect.stiffness;
        state.send(offset, first + 2 * position, [precision, gain * effect.pull + own_mean * precision]);
    }
    if wants_evidence {
        ln_share += match line.outcome {
            Outcome::In(region) => region.ln_mass(mean, variance),
            Outcome::Zero => outcome::ln_of_zero(mean, variance),
            Outcome::Head(head) => outcome::ln_of_head(mean, variance, state.cavity(head, last)),
        };
    }
    if let Outcome::Head(head) = line.outcome {
        state.send(head, last, [1.0 / variance, mean / variance]);
    }
    if wants_evidence {
        ln_share -= scope.line_variables(line).map(|variable| state.ln_total(variable)).sum::<f64>();
    }
    Some(ln_share)
}
