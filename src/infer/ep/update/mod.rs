//! One sweep of expectation propagation. Each factor in turn takes its own messages out of the beliefs, which leaves
//! the cavities, multiplies itself in, and sends what gives the beliefs the moments of that product.

mod curve;
mod gate;
mod line;
mod outcome;
mod table;

use super::family::{Family, Natural, Var};
use super::model::{Factor, Scope, Step};

/// No belief is narrowed by more than this in one message. A point would leave no cavity to recover.
const LEAST_KEPT: f64 = 1e-12;

/// The width that stands in for a point. The evidence is a difference of terms of the size `point² / variance`, so
/// a point far from 0 must be wider, or rounding would swamp it.
fn point_variance(point: f64, cavity_variance: f64) -> f64 {
    (1e-9 * point * point).min(1e-5 * cavity_variance).max(LEAST_KEPT * cavity_variance)
}

pub(super) struct State {
    /// The natural parameters of every variable.
    pub beliefs: Vec<f64>,
    pub messages: Vec<f64>,
    /// The share of each change that is made.
    pub damping: f64,
    /// Whether no message may widen a belief, which keeps every cavity proper at some cost in accuracy.
    pub is_restricted: bool,
    /// Updates that were left out, since a cavity was no distribution.
    pub skipped: usize,
    /// For each place where mass may be lost, whether it was seen to be.
    pub losses: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub is_backward: bool,
    pub wants_evidence: bool,
}

impl State {
    fn cavity(&self, offset: u32, message: usize) -> Natural {
        let (belief, own) = (&self.beliefs[offset as usize..][..2], &self.messages[message..][..2]);
        [belief[0] - own[0], belief[1] - own[1]]
    }

    /// The same for any family.
    fn whole_cavity(&self, variable: Var, message: usize) -> Vec<f64> {
        self.beliefs[variable.range()]
            .iter()
            .zip(&self.messages[message..])
            .map(|(belief, own)| belief - own)
            .collect()
    }

    /// A message that is flat so far is replaced outright, so that each variable starts with a whole belief.
    fn send(&mut self, offset: u32, message: usize, new: Natural) {
        let (belief, own) = (&mut self.beliefs[offset as usize..][..2], &mut self.messages[message..][..2]);
        let share = if own[0] == 0.0 && own[1] == 0.0 { 1.0 } else { self.damping };
        for index in 0..2 {
            let change = share * (new[index] - own[index]);
            own[index] += change;
            belief[index] += change;
        }
    }

    /// Sends what gives a continuous variable these moments.
    fn send_moments(&mut self, variable: Var, message: usize, (mean, mut variance): (f64, f64)) {
        let (family, cavity) = (variable.family, self.cavity(variable.offset, message));
        if family.is_proper(&cavity) {
            let before = family.moments(&cavity).1;
            if variance == 0.0 {
                variance = point_variance(mean, before);
            } else if self.is_restricted {
                variance = variance.min(before);
            }
        }
        match family.with_moments(mean, variance) {
            belief if family.is_proper(&belief) => {
                self.send(variable.offset, message, [belief[0] - cavity[0], belief[1] - cavity[1]])
            }
            _ => self.skipped += 1,
        }
    }

    /// Sends weights to a finite variable, by their logarithms. That a state is ruled out is never damped.
    fn send_weights(&mut self, variable: Var, message: usize, ln_weights: &[f64]) {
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
        variable.family.ln_total(&self.beliefs[variable.range()])
    }

    fn add(&mut self, variable: Var, message: usize) -> usize {
        let size = variable.family.size();
        self.beliefs[variable.range()]
            .iter_mut()
            .zip(&self.messages[message..message + size])
            .for_each(|(belief, own)| *belief += own);
        message + size
    }
}

impl Scope {
    /// Makes the beliefs afresh from the priors and the messages. Those of its ports must hold their cavities.
    pub fn load(&self, state: &mut State) {
        self.locals.iter().for_each(|local| state.beliefs[local.range()].fill(0.0));
        for (variable, parameters) in &self.priors {
            state.beliefs[variable.range()]
                .iter_mut()
                .zip(parameters)
                .for_each(|(belief, own)| *belief += own);
        }
        for line in &self.lines {
            self.line_variables(line)
                .fold(line.messages as usize, |message, variable| state.add(variable, message));
        }
        for (factor, messages) in self.factors() {
            factor
                .variables()
                .into_iter()
                .fold(messages as usize, |message, variable| state.add(variable, message));
        }
    }

    /// Gives the logarithm of the evidence, if that is wanted, less the totals of its ports' beliefs.
    /// That is right once the messages have settled. It is minus infinity if nothing is possible, wanted or not.
    pub fn sweep(&self, state: &mut State, pass: Pass) -> f64 {
        let mut ln_evidence = self.ln_constant;
        for position in 0..self.steps.len() {
            ln_evidence += match &self.steps
                [if pass.is_backward { self.steps.len() - 1 - position } else { position }]
            {
                Step::Lines(range) => line::update_all(self, &self.lines[range.clone()], state, pass),
                Step::Factor(factor, messages) => factor.update(state, *messages as usize, pass),
            };
            if ln_evidence == f64::NEG_INFINITY {
                return ln_evidence;
            }
        }
        let counted = self
            .locals
            .iter()
            .filter(|local| pass.wants_evidence || matches!(local.family, Family::Finite(_)));
        ln_evidence + counted.map(|local| state.ln_total(*local)).sum::<f64>()
    }
}

impl Factor {
    /// Gives its share of the logarithm of the evidence: that of its integral against the cavities, over the totals
    /// of the new beliefs.
    fn update(&self, state: &mut State, messages: usize, pass: Pass) -> f64 {
        let ln_integral = match self {
            Self::Curve(curve) => curve.update(state, messages),
            Self::Table(table) => Some(table.update(state, messages)),
            Self::Trials(trials) => trials.update(state, messages),
            Self::Gate(gate) => gate.update(state, messages, pass),
            Self::Same([a, b]) => {
                let (of_a, of_b) = (state.cavity(a.offset, messages), state.cavity(b.offset, messages + 2));
                let both =
                    Some([of_a[0] + of_b[0], of_a[1] + of_b[1]]).filter(|both| a.family.is_proper(both));
                both.map(|both| {
                    state.send(a.offset, messages, of_b);
                    state.send(b.offset, messages + 2, of_a);
                    a.family.ln_total(&both)
                })
            }
        };
        match ln_integral.filter(|own| !own.is_nan()) {
            Some(own) if own == f64::NEG_INFINITY => own,
            Some(own) if pass.wants_evidence => {
                own - self.variables().into_iter().map(|variable| state.ln_total(variable)).sum::<f64>()
            }
            Some(_) => 0.0,
            None => {
                state.skipped += 1;
                0.0
            }
        }
    }
}
