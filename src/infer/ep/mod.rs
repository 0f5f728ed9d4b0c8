//! Expectation propagation on the factor graph.
//!
//! `lower` fuses the graph's edges into the factors of `model`. `update` passes their messages, `iterate` repeats
//! that until they settle, with `accelerate`, and `marginal` reads the answer off the beliefs.

mod accelerate;
mod family;
mod forest;
mod image;
mod iterate;
mod lower;
mod marginal;
mod model;
mod orders;
mod update;

use rustc_hash::FxHashMap;

use super::answer::{Accuracy, Answer, Check, Number};
use super::diagnosis::{Diagnosis, Ending};
use super::{Engine, Options};
use crate::base::{Error, ErrorKind, Result, Warning, WarningKind};
use crate::graph::FactorGraph;
use crate::imp::syntax::Interface;
use family::Var;
use lower::Lowered;
use lower::form::Form;
use model::Factor;
use update::State;

/// Quantiles are worked out for no more marginals than this.
const MOST_SPREADS: usize = 1_000;
/// How often the origins of the Gaussians may be moved, and the size of graph that is kept for that.
const MOST_MOVES: usize = 2;
const MOST_KEPT_NODES: usize = 2_000_000;

/// Rounding that may move the logarithm of an evidence by more than this is warned of, in these words.
const MOST_ROUNDING: f64 = 3e-5;
pub(crate) const TOO_NARROW: &str = "a belief is too narrow for doubles, so the figures may be off";

pub(crate) struct Propagation {
    lowered: Lowered,
    interface: Interface,
    /// Kept in case it must be lowered again, unless it is large.
    graph: Option<FactorGraph>,
}

fn propagate(lowered: &Lowered, options: &Options) -> (State, iterate::Run) {
    let ([beliefs, messages], losses) =
        (lowered.sizes.map(|size| vec![0.0; size]), vec![false; lowered.losses.len()]);
    let (is_clipped, greatest_term) = Default::default();
    let mut state = State {
        beliefs,
        messages,
        damping: 1.0,
        is_restricted: false,
        skipped: 0,
        is_clipped,
        greatest_term,
        losses,
    };
    let run = iterate::run(&lowered.scope, &mut state, options);
    (state, run)
}

/// The error in a logarithm of evidence, which is a difference of terms of the size `mean² / variance`.
fn rounding(lowered: &Lowered, state: &State) -> f64 {
    let beliefs = lowered.gaussians.iter().map(|(variable, ..)| &state.beliefs[variable.range()]);
    beliefs.filter(|own| own[0] > 0.0).map(|own| own[1] * own[1] / own[0]).fold(0.0, f64::max) * f64::EPSILON
}

/// Measured from these, each Gaussian is near 0.
fn means(lowered: &Lowered, state: &State) -> FxHashMap<lower::Place, f64> {
    let mean = |own: Var| own.family.moments(&state.beliefs[own.range()]).0;
    let all = lowered.gaussians.iter().map(|(variable, place, origin)| (*place, origin + mean(*variable)));
    all.filter(|(_, mean)| mean.is_finite()).collect()
}

impl Propagation {
    /// A large graph is taken apart, since it is larger than all that is made of it.
    pub fn new(graph: FactorGraph) -> Result<Self> {
        let lowered = lower::lower(&graph, &FxHashMap::default())?;
        Ok(if graph.interface.types.len() > MOST_KEPT_NODES {
            Self { lowered, interface: graph.interface, graph: None }
        } else {
            Self { lowered, interface: graph.interface.clone(), graph: Some(graph) }
        })
    }

    /// Whether its answer is the true one, quadrature and rounding aside.
    pub fn is_exact(&self) -> bool {
        let is_derived = |form: &Form| matches!(form, Form::Power(_) | Form::Predicted(..));
        forest::is_exact(&self.lowered.scope) && !self.lowered.forms.values().any(is_derived)
    }

    pub fn answer(&self, options: &Options) -> Result<Answer> {
        let (interface, mut moved) = (&self.interface, None);
        let (mut state, mut run) = propagate(&self.lowered, options);
        for graph in std::iter::repeat_n(&self.graph, MOST_MOVES).flatten() {
            let lowered = moved.as_ref().unwrap_or(&self.lowered);
            if rounding(lowered, &state) < 1e-6 {
                break;
            }
            (state, run) = propagate(moved.insert(lower::lower(graph, &means(lowered, &state))?), options);
        }
        let lowered = moved.as_ref().unwrap_or(&self.lowered);

        let (mut diagnosis, place) =
            (Diagnosis::default(), lowered.last_observation.unwrap_or(interface.result_span));
        for ((span, ending), _) in lowered.losses.iter().zip(&state.losses).filter(|(_, is_seen)| **is_seen) {
            diagnosis.record(0, *span, ending.clone());
        }
        let mut warnings: Vec<_> = interface.warnings.iter().cloned().chain(diagnosis.warnings()).collect();
        let unsettled = |message: String| {
            Warning::new(WarningKind::NotConverged, place, message, "compare it with `--engine mh`")
        };
        match run.ending {
            iterate::Ending::Impossible if lowered.is_rounded => {
                let message = "expectation propagation finds no valid run, but that may be due to rounding";
                return Err(Error::new(ErrorKind::Unsupported, message)
                    .at(place)
                    .help("use `--engine oracle`"));
            }
            iterate::Ending::Impossible => {
                lowered.last_observation.inspect(|span| diagnosis.record(1, *span, Ending::Contradiction));
                return Err(diagnosis.zero_evidence());
            }
            iterate::Ending::Unsettled(distance) => {
                let left = if distance.is_finite() {
                    format!(", and may be {distance:.0e} deviations from a fixed point")
                } else {
                    String::new()
                };
                warnings.push(unsettled(format!(
                    "the messages have not settled after {} sweeps{left}",
                    run.iterations
                )));
            }
            iterate::Ending::Settled if state.is_restricted => {
                warnings.push(unsettled(
                    "the messages settled only once none was allowed to widen a belief".to_owned(),
                ));
            }
            iterate::Ending::Settled => {}
        }
        if !lowered.scope.locals.iter().all(|local| local.family.is_proper(&state.beliefs[local.range()])) {
            let message = "expectation propagation breaks down here: a belief is no distribution";
            return Err(Error::new(ErrorKind::Unsupported, message).at(place).help("use `--engine mh`"));
        }

        let is_rounded_away = rounding(lowered, &state) > 1e-3;
        if is_rounded_away && lowered.scope.factors().any(|(factor, _)| matches!(factor, Factor::Gate(_))) {
            let message =
                "the weights of the branches are lost in rounding, since a belief is narrow and far from 0";
            return Err(Error::new(ErrorKind::Unsupported, message)
                .at(place)
                .help("centre the data, or use `--engine mh`"));
        }

        if state.is_clipped || state.greatest_term.get() * f64::EPSILON > MOST_ROUNDING {
            warnings.push(unsettled(TOO_NARROW.to_owned()));
        }

        let orders = orders::Orders::of(&lowered.scope, lowered.last_observation.map(|_| &state.beliefs[..]));
        let reader = marginal::Reader { forms: &lowered.forms, beliefs: &state.beliefs, orders };
        let parts = interface.components().into_iter().zip(interface.result.components()).enumerate();
        let marginals = parts.map(|(position, (component, pattern))| {
            reader.marginal(component, pattern, options.bins.filter(|_| position < MOST_SPREADS))
        });
        let log_evidence = Some(run.ln_evidence).filter(|own| {
            own.is_finite() && !is_rounded_away && matches!(run.ending, iterate::Ending::Settled)
        });
        let is_sound = warnings.iter().all(|warning| warning.kind() != WarningKind::NotConverged);
        Ok(Answer {
            engine: Engine::Ep,
            accuracy: Accuracy::Approximate,
            evidence: log_evidence.map(|own| Number::approximate(own.exp())),
            log_evidence,
            log_evidence_error: None,
            posterior: None,
            marginals: marginals.collect::<Result<_>>().map_err(|error| error.at(interface.result_span))?,
            warnings,
            sweeps: Some(run.iterations as u64),
            check: Some(if self.is_exact() && is_sound { Check::Structure } else { Check::Unverified }),
            draws: None,
            ty: interface.result_type.clone(),
            names_states: false,
        })
    }
}
