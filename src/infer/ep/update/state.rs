//! The beliefs and the messages, and how a message is sent.

use std::cell::Cell;

use super::super::family::{Family, Natural, Var};

/// No belief is narrowed by more than this in one message. A point would leave no cavity to recover.
pub(super) const LEAST_KEPT: f64 = 1e-12;

/// The width that stands in for a point. The evidence is a difference of terms of the size `point² / variance`, so
/// a point far from 0 must be wider, or rounding would swamp it.
pub(super) fn point_variance(point: f64, cavity_variance: f64) -> f64 {
    (1e-9 * point * point).min(1e-5 * cavity_variance).max(LEAST_KEPT * cavity_variance)
}

/// The error in a logarithm of evidence, which is a difference of terms that may be far greater.
#[derive(Clone, Copy, Default)]
pub(in crate::infer::ep) struct Rounding {
    /// From the Gaussians, whose terms `mean² / variance` a better origin makes smaller.
    pub of_gaussians: f64,
    pub of_all: f64,
}

#[derive(Default)]
pub(in crate::infer::ep) struct State {
    /// The natural parameters of every variable.
    pub beliefs: Vec<f64>,
    pub messages: Vec<f64>,
    /// The share of each change that is made.
    pub damping: f64,
    /// Whether no message may widen a belief, which keeps every cavity proper at some cost in accuracy.
    pub is_restricted: bool,
    /// Updates that were left out, since a cavity was no distribution.
    pub skipped: usize,
    /// Whether a belief was too narrow for doubles to hold it, or its cavity.
    pub is_clipped: bool,
    /// Whether a narrow belief stands in for a point, and whether an integral fell short of its tolerance.
    pub has_point: bool,
    pub has_rough_integral: bool,
    pub rounding: Cell<Rounding>,
    /// For each place where mass may be lost, whether it was seen to be.
    pub losses: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(in crate::infer::ep) struct Pass {
    pub is_backward: bool,
    pub wants_evidence: bool,
}

impl State {
    pub fn cavity(&self, offset: u32, message: usize) -> Natural {
        let (belief, own) = (&self.beliefs[offset as usize..][..2], &self.messages[message..][..2]);
        [belief[0] - own[0], belief[1] - own[1]]
    }

    /// The same for any family.
    pub fn whole_cavity(&self, variable: Var, message: usize) -> Vec<f64> {
        self.beliefs[variable.range()]
            .iter()
            .zip(&self.messages[message..])
            .map(|(belief, own)| belief - own)
            .collect()
    }

    /// A message that is flat so far is replaced outright, so that each variable starts with a whole belief.
    pub fn send(&mut self, offset: u32, message: usize, new: Natural) {
        let (belief, own) = (&mut self.beliefs[offset as usize..][..2], &mut self.messages[message..][..2]);
        let share = if own[0] == 0.0 && own[1] == 0.0 { 1.0 } else { self.damping };
        for index in 0..2 {
            let change = share * (new[index] - own[index]);
            own[index] += change;
            belief[index] += change;
        }
    }

    /// Sends what gives a continuous variable these moments.
    pub fn send_moments(&mut self, variable: Var, message: usize, (mean, mut variance): (f64, f64)) {
        let (family, cavity) = (variable.family, self.cavity(variable.offset, message));
        if family.is_proper(&cavity) {
            let before = family.moments(&cavity).1;
            if variance == 0.0 {
                (variance, self.has_point) = (point_variance(mean, before), true);
            } else if self.is_restricted {
                variance = variance.min(before);
            }
            // The cavity could not be told from such a belief again.
            self.is_clipped |= variance < 16.0 * f64::EPSILON * before;
        }
        match family.with_moments(mean, variance) {
            belief if family.is_proper(&belief) => {
                self.is_clipped |= family.moments(&belief).1 > 1.0001 * variance;
                self.send(variable.offset, message, [belief[0] - cavity[0], belief[1] - cavity[1]])
            }
            _ => self.skipped += 1,
        }
    }

    /// Sends weights to a finite variable, by their logarithms. That a state is ruled out is never damped.
    pub fn send_weights(&mut self, variable: Var, message: usize, ln_weights: &[f64]) {
        let greatest = ln_weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let own = self.messages[message..].chunks_exact_mut(2);
        for ((belief, own), ln_weight) in
            self.beliefs[variable.range()].chunks_exact_mut(2).zip(own).zip(ln_weights)
        {
            let new = if *ln_weight > f64::NEG_INFINITY {
                [own[0] + self.damping * (ln_weight - greatest - own[0]), 0.0]
            } else {
                [0.0, 1.0]
            };
            (0..2).for_each(|index| belief[index] += new[index] - own[index]);
            own[..2].copy_from_slice(&new);
        }
    }

    pub fn ln_total(&self, variable: Var) -> f64 {
        let belief = &self.beliefs[variable.range()];
        let (error, so_far) = (variable.family.greatest_term(belief) * f64::EPSILON, self.rounding.get());
        let of_gaussian = if variable.family == Family::Gaussian { error } else { 0.0 };
        self.rounding.set(Rounding {
            of_gaussians: so_far.of_gaussians.max(of_gaussian),
            of_all: so_far.of_all.max(error),
        });
        variable.family.ln_total(belief)
    }

    pub fn add(&mut self, variable: Var, message: usize) -> usize {
        let size = variable.family.size();
        self.beliefs[variable.range()]
            .iter_mut()
            .zip(&self.messages[message..message + size])
            .for_each(|(belief, own)| *belief += own);
        message + size
    }
}
