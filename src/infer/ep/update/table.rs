//! The updates of factors on finite variables. They work in logarithms, so that no state is lost to underflow.

use super::super::family::{Blend, ln_weights};
use super::super::model::{Table, Trials};
use super::state::State;
use crate::numeric::special::ln_sum;

impl Table {
    /// Gives the logarithm of its sum against the cavities.
    pub(super) fn update(&self, state: &mut State, messages: usize) -> f64 {
        let (width, mut starts, mut cavities) = (self.variables.len(), Vec::new(), Vec::new());
        for variable in &self.variables {
            starts.push(cavities.len());
            cavities.extend(ln_weights(&state.whole_cavity(*variable, messages + 2 * cavities.len())));
        }
        let weight = |cell: &[u32], left_out: usize| {
            (0..width)
                .filter(|own| *own != left_out)
                .map(|own| cavities[starts[own] + cell[own] as usize])
                .sum::<f64>()
        };
        if let Some((site, cells)) = &self.loss {
            state.losses[*site] |=
                width == 0 || cells.chunks_exact(width).any(|cell| weight(cell, width) > f64::NEG_INFINITY);
        }
        if width == 0 {
            return self.ln_weights.first().copied().unwrap_or(f64::NEG_INFINITY);
        }
        let mut sent = vec![f64::NEG_INFINITY; cavities.len()];
        for (cell, ln_weight) in self.states.chunks_exact(width).zip(&self.ln_weights) {
            for own in 0..width {
                let slot = &mut sent[starts[own] + cell[own] as usize];
                *slot = ln_sum(*slot, ln_weight + weight(cell, own));
            }
        }
        let ln_total = (0..self.variables[0].states())
            .map(|own| sent[own] + cavities[own])
            .fold(f64::NEG_INFINITY, ln_sum);
        for (variable, start) in self.variables.iter().zip(starts).filter(|_| ln_total > f64::NEG_INFINITY) {
            state.send_weights(*variable, messages + 2 * start, &sent[start..start + variable.states()]);
        }
        ln_total
    }
}

impl Trials {
    pub(super) fn update(&self, state: &mut State, messages: usize) -> Option<f64> {
        let (family, at_chance) = (self.chance.family, messages + self.outcome.family.size());
        let chance = Some(state.cavity(self.chance.offset, at_chance)).filter(|own| family.is_proper(own))?;
        let (cavity, mut blend, mut sent) =
            (state.whole_cavity(self.outcome, messages), Blend::EMPTY, Vec::new());
        for ((ln_constant, added), ln_cavity) in self.updates.iter().zip(ln_weights(&cavity)) {
            let after = [chance[0] + added[0], chance[1] + added[1]];
            sent.push(ln_constant + family.ln_total(&after));
            blend.add(sent[sent.len() - 1] + ln_cavity, family.moments(&after));
        }
        if blend.ln_weight > f64::NEG_INFINITY {
            state.send_weights(self.outcome, messages, &sent);
            state.send_moments(self.chance, at_chance, (blend.mean, blend.variance));
        }
        Some(blend.ln_weight)
    }
}
