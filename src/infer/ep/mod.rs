//! Expectation propagation on the factor graph.
//!
//! `lower` fuses the graph's edges into the factors of `model`. `update` passes their messages, `iterate` repeats
//! that until they settle, with `accelerate`, and `marginal` reads the answer off the beliefs. `forest` says when
//! that is exact, and `contradiction` when there is none.

mod accelerate;
mod contradiction;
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
use contradiction::Finding;
use family::Var;
use lower::Lowered;
use lower::form::Form;
use update::State;

/// Quantiles are worked out for no more marginals than this.
const MOST_SPREADS: usize = 1_000;
/// How often the origins of the Gaussians may be moved, and the size of graph that is kept for that.
const MOST_MOVES: usize = 2;
const MOST_KEPT_NODES: usize = 2_000_000;

/// Rounding that may move the logarithm of an evidence by more than this is warned of.
const MOST_ROUNDING: f64 = 3e-5;

/// Which figures the structure of the graph makes the true ones, but for quadrature and rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exactness {
    None,
    /// The evidence, the masses, the means and the variances.
    Moments,
    /// The quantiles too.
    Whole,
}

pub(crate) struct Propagation {
    lowered: Lowered,
    pub exactness: Exactness,
    interface: Interface,
    /// Kept in case it must be lowered again, unless it is large.
    graph: Option<FactorGraph>,
}

/// An answer, with what doubles have done to it.
pub(crate) struct Solution {
    pub answer: Answer,
    /// Whether it warns that a belief is too narrow for them.
    pub is_too_narrow: bool,
    /// Whether a narrow belief stands in for a point.
    pub has_point: bool,
}

fn exactness(lowered: &Lowered, interface: &Interface) -> Exactness {
    let Some(projected) = forest::projected(&lowered.scope).filter(|_| !lowered.blur.matters()) else {
        return Exactness::None;
    };
    let is_projected = |form: &Form| match form {
        Form::Real(real) => real.base.terms.iter().any(|term| projected.contains(&term.0)),
        Form::Power(power) => projected.contains(&power.variable),
        _ => false,
    };
    let mut exactness = Exactness::Whole;
    for form in interface.result.locations().iter().filter_map(|location| lowered.forms.get(location)) {
        match form {
            // These need more of a belief than its mean and its variance.
            Form::Predicted(_, parameters) if parameters.iter().any(is_projected) => return Exactness::None,
            Form::Power(_) if is_projected(form) => return Exactness::None,
            _ if is_projected(form) => exactness = Exactness::Moments,
            _ => {}
        }
    }
    exactness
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
        let exactness = exactness(&lowered, &graph.interface);
        Ok(if graph.interface.types.len() > MOST_KEPT_NODES {
            Self { lowered, exactness, interface: graph.interface, graph: None }
        } else {
            Self { lowered, exactness, interface: graph.interface.clone(), graph: Some(graph) }
        })
    }

    /// Whether the structure of the graph makes every figure of its answer the true one. The messages must still
    /// settle within doubles, and only an answer for which they did has [`Check::Structure`].
    pub fn is_exact(&self) -> bool {
        self.exactness == Exactness::Whole
    }

    fn propagate(&self, lowered: &Lowered, options: &Options) -> (State, iterate::Run) {
        let [beliefs, messages] = lowered.sizes.map(|size| vec![0.0; size]);
        let losses = vec![false; lowered.losses.len()];
        let mut state = State { beliefs, messages, damping: 1.0, losses, ..State::default() };
        let run = iterate::run(&lowered.scope, &mut state, self.exactness != Exactness::None, options);
        (state, run)
    }

    /// Why no run is valid. `diagnosis` has the mass that was lost.
    fn no_valid_run(&self, mut diagnosis: Diagnosis, is_sure: bool) -> Error {
        let last_observation = self.lowered.last_observation;
        if self.lowered.is_rounded || !is_sure {
            let message = "expectation propagation finds no valid run, but that may be due to rounding";
            return Error::new(ErrorKind::Unsupported, message)
                .at(last_observation.unwrap_or(self.interface.result_span))
                .help("use `--engine oracle`");
        }
        last_observation.inspect(|span| diagnosis.record(1, *span, Ending::Contradiction));
        diagnosis.zero_evidence()
    }

    pub fn answer(&self, options: &Options) -> Result<Answer> {
        self.solve(options).map(|solution| solution.answer)
    }

    pub fn solve(&self, options: &Options) -> Result<Solution> {
        match contradiction::find(&self.lowered.scope) {
            Finding::None => {}
            finding => return Err(self.no_valid_run(Diagnosis::default(), finding == Finding::Contradiction)),
        }
        let (interface, mut moved) = (&self.interface, None);
        let (mut state, mut run) = self.propagate(&self.lowered, options);
        for graph in std::iter::repeat_n(&self.graph, MOST_MOVES).flatten() {
            let lowered = moved.as_ref().unwrap_or(&self.lowered);
            if state.rounding.get().of_gaussians < 1e-6 {
                break;
            }
            (state, run) =
                self.propagate(moved.insert(lower::lower(graph, &means(lowered, &state))?), options);
        }
        let (lowered, rounding) = (moved.as_ref().unwrap_or(&self.lowered), state.rounding.get());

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
            iterate::Ending::Impossible => return Err(self.no_valid_run(diagnosis, true)),
            iterate::Ending::Unsettled(_)
                if run.has_collapsed
                    || (state.is_clipped && contradiction::hard_observations(&lowered.scope) > 1) =>
            {
                let message = "the beliefs shrink to points, so the observations may contradict each other";
                return Err(Error::new(ErrorKind::Unsupported, message).at(place).help("use `--engine mh`"));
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

        let is_rounded_away = rounding.of_gaussians > 1e-3;
        if is_rounded_away && lowered.scope.arms().next().is_some() {
            let message =
                "the weights of the branches are lost in rounding, since a belief is narrow and far from 0";
            return Err(Error::new(ErrorKind::Unsupported, message)
                .at(place)
                .help("centre the data, or use `--engine mh`"));
        }

        let is_too_narrow = state.is_clipped || rounding.of_all > MOST_ROUNDING;
        if is_too_narrow {
            warnings
                .push(unsettled("a belief is too narrow for doubles, so the figures may be off".to_owned()));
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
        let mut answer = Answer {
            engine: Engine::Ep,
            accuracy: Accuracy::Approximate,
            evidence: log_evidence.map(|own| Number::approximate(own.exp())),
            log_evidence,
            log_evidence_error: None,
            posterior: None,
            marginals: marginals.collect::<Result<_>>().map_err(|error| error.at(interface.result_span))?,
            warnings,
            sweeps: Some(run.iterations as u64),
            check: Some(Check::Unverified),
            draws: None,
            ty: interface.result_type.clone(),
            names_states: false,
        };
        if self.is_exact() && log_evidence.is_some() && !state.has_rough_integral && answer.has_converged() {
            answer.check = Some(Check::Structure);
        }
        Ok(Solution { answer, is_too_narrow, has_point: state.has_point })
    }
}
