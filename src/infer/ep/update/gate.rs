//! The update of a gate. Each arm takes the cavities for its priors and makes a sweep of its own, and the beliefs
//! that come of that are mixed in proportion to the arms' evidence.

use super::super::family::{Blend, Family, ln_weights};
use super::super::model::Gate;
use super::state::{Pass, State};
use crate::numeric::special::ln_sum;

enum Mixed {
    Continuous(Blend),
    Finite(Vec<f64>),
}

impl Gate {
    /// Gives the logarithm of its integral against the cavities, or `None` if an arm could not be updated.
    pub(super) fn update(&self, state: &mut State, messages: usize, pass: Pass) -> Option<f64> {
        let (mut message, mut ports) = (messages, Vec::new());
        for &port in &self.ports {
            let mixed = match port.family {
                Family::Finite(states) => Mixed::Finite(vec![f64::NEG_INFINITY; states as usize]),
                _ => Mixed::Continuous(Blend::EMPTY),
            };
            ports.push((port, message, state.whole_cavity(port, message), mixed));
            message += port.family.size();
        }
        let (skipped_before, mut ln_total) = (state.skipped, f64::NEG_INFINITY);
        for arm in &self.arms {
            ports.iter().for_each(|(port, _, cavity, _)| state.beliefs[port.range()].copy_from_slice(cavity));
            arm.load(state);
            if self.ports.iter().any(|port| {
                matches!(port.family, Family::Finite(_)) && state.ln_total(*port) == f64::NEG_INFINITY
            }) {
                continue;
            }
            let point = |port| arm.points.iter().find(|point| point.0 == port).map(|point| point.1);
            let mut ln_evidence = arm.sweep(state, Pass { wants_evidence: true, ..pass });
            for (port, ..) in
                ports.iter().take_while(|_| ln_evidence != f64::NEG_INFINITY).collect::<Vec<_>>()
            {
                let belief = &state.beliefs[port.range()];
                ln_evidence += point(*port)
                    .map_or_else(|| port.family.ln_total(belief), |x| port.family.ln_density(belief, x));
            }
            if ln_evidence.is_nan() || ln_evidence == f64::INFINITY {
                state.skipped += 1;
            }
            for (port, _, _, mixed) in ports.iter_mut().filter(|_| ln_evidence.is_finite()) {
                let belief = &state.beliefs[port.range()];
                match mixed {
                    Mixed::Continuous(blend) => blend.add(
                        ln_evidence,
                        point(*port).map_or_else(|| port.family.moments(belief), |x| (x, 0.0)),
                    ),
                    Mixed::Finite(sums) => {
                        let scale = ln_evidence - port.family.ln_total(belief);
                        sums.iter_mut()
                            .zip(ln_weights(belief))
                            .for_each(|(sum, own)| *sum = ln_sum(*sum, own + scale));
                    }
                }
            }
            ln_total = ln_sum(ln_total, ln_evidence);
        }
        let is_sound = state.skipped == skipped_before;
        for (port, message, cavity, mixed) in ports {
            state.beliefs[port.range()].copy_from_slice(&cavity);
            state.add(port, message);
            match mixed {
                _ if !is_sound || ln_total == f64::NEG_INFINITY => {}
                Mixed::Continuous(blend) => state.send_moments(port, message, (blend.mean, blend.variance)),
                Mixed::Finite(sums) => {
                    // Nothing is learnt about a state that the cavity rules out.
                    let ratio =
                        |(sum, own): (&f64, f64)| if own == f64::NEG_INFINITY { f64::NAN } else { sum - own };
                    let mut sent: Vec<_> = sums.iter().zip(ln_weights(&cavity)).map(ratio).collect();
                    let greatest = sent.iter().copied().fold(f64::NEG_INFINITY, f64::max);
                    sent.iter_mut().filter(|own| own.is_nan()).for_each(|own| *own = greatest);
                    state.send_weights(port, message, &sent);
                }
            }
        }
        is_sound.then_some(ln_total)
    }
}
