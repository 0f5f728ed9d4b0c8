//! One sweep of expectation propagation. Each factor in turn takes its own messages out of the beliefs, which leaves
//! the cavities, multiplies itself in, and sends what gives the beliefs the moments of that product.

mod curve;
mod gate;
mod line;
mod outcome;
mod state;
mod table;

use super::family::Family;
use super::model::{Factor, Scope, Step};
pub(super) use state::{Pass, State};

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
