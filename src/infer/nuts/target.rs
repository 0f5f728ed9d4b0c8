//! A model compiled for sampling: its log density over coordinates, and the readout of its results.

use super::coordinates::Coordinates;
use super::lower::{Bell, check_size, lower};
use super::readout::Readout;
use super::tape::{Memory, Tape};
use super::term::{Form, Function, Store, Term};
use super::{bounds, finite, gaussian};
use crate::base::{Error, ErrorKind, Result};
use crate::infer::chains::graph::{Graph, Id, Op};

/// How many samples were summed out, and how many are left to move.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Census {
    pub finite: usize,
    pub gaussian: usize,
    pub coordinates: usize,
    /// The Gaussians with no bounds among those, which no conjugacy can take out.
    pub curved: usize,
    /// The samples of infinite range on which no weight depends.
    pub predicted: usize,
}

pub(crate) struct Target {
    /// Its outputs are the log density, and then three readings for each hierarchical latent.
    pub tape: Tape,
    pub census: Census,
    pub(super) readout: Readout,
    pub(super) units: Vec<f64>,
    /// The coordinate of each hierarchical latent.
    pub(super) hierarchical: Vec<usize>,
    pub(super) may_lose_mass: bool,
    /// Whether the density is known to be 0 somewhere, so that a trajectory which ends there has not diverged.
    pub(super) has_walls: bool,
}

/// The log density under one chain's settings.
#[derive(Clone)]
pub(crate) struct Density<'t> {
    pub(super) target: &'t Target,
    memory: Memory,
    /// How many gradients it has given.
    pub(super) evaluations: usize,
}

/// The two terms of a log density.
pub(crate) struct Terms<'s> {
    pub of_latents: Term<'s>,
    pub ln_jacobian: Term<'s>,
}

impl Target {
    pub fn new(graph: &Graph) -> Result<Self> {
        Self::rewritten(graph, |_| ())
    }

    pub fn rewritten(graph: &Graph, rewrite: fn(&mut Terms)) -> Result<Self> {
        let (store, is_weighed) = (&Store::default(), graph.weighed());
        let mut parts = lower(store, graph, &is_weighed)?;
        let drawn_back = finite::sum_out(store, &mut parts)?;
        bounds::absorb(&mut parts);
        gaussian::compress(&mut parts.bells);
        let conditionals = gaussian::sum_out(store, &mut parts);
        let coordinates = Coordinates::new(store, &parts.latents, &conditionals);
        let mut terms = Terms {
            of_latents: Term::sum(
                parts.bells.iter().copied().map(Bell::ln).chain(parts.weights.iter().copied()),
            ),
            ln_jacobian: Term::sum(coordinates.ln_jacobians.iter().copied()),
        };
        rewrite(&mut terms);
        let readings = coordinates.hierarchical.iter().flat_map(|latent| latent.readings);
        let outputs: Vec<_> = [terms.of_latents + terms.ln_jacobian].into_iter().chain(readings).collect();
        let mut outputs = coordinates.replaced(store, &outputs);
        // One flat sum adds up the coefficients of each term, which are the sufficient statistics.
        if let Some((_, terms)) = outputs[0].flattened(usize::MAX).filter(|(offset, _)| offset.is_finite()) {
            outputs[0] = Term::combination(0.0, terms);
        }
        check_size(store)?;
        let dimension = coordinates.units.len();
        let tape = Tape::new(store, &outputs, [dimension, dimension + 2 * coordinates.hierarchical.len()]);
        let has_walls = tape.calls(|function| function == Function::Wall || function.is_stepped());
        if has_walls && repeats(store, outputs[0]) {
            let message =
                "a periodic function may cut this posterior into parts that `nuts` cannot move between";
            return Err(Error::new(ErrorKind::Unsupported, message).help("use `--engine mh`"));
        }
        let is_predicted = |site: &&Id| {
            !is_weighed[**site as usize]
                && matches!(graph.node(**site).op, Op::Sample(family) if !family.has_finite_support())
        };
        Ok(Self {
            census: Census {
                finite: parts.samples.iter().filter(|(id, _)| !graph.node(*id).is_continuous).count(),
                gaussian: conditionals.iter().flatten().count(),
                coordinates: dimension,
                curved: parts
                    .latents
                    .iter()
                    .zip(&conditionals)
                    .filter(|(latent, found)| found.is_none() && latent.is_free_gaussian())
                    .count(),
                predicted: graph.sites.iter().filter(is_predicted).count(),
            },
            readout: Readout::new(store, graph, &is_weighed, &parts, &drawn_back, &coordinates),
            hierarchical: coordinates.hierarchical.iter().map(|latent| latent.coordinate).collect(),
            units: coordinates.units,
            may_lose_mass: parts.may_lose_mass,
            has_walls,
            tape,
        })
    }

    /// Whether the density jumps, other than to 0.
    pub fn has_jumps(&self) -> bool {
        self.tape.calls(Function::is_stepped)
    }

    /// About how many nanoseconds one step of a trajectory takes.
    pub fn cost(&self) -> usize {
        200 + self.tape.cost() + 8 * self.census.coordinates
    }

    pub fn density(&self) -> Density<'_> {
        Density { target: self, memory: self.tape.memory(), evaluations: 0 }
    }
}

impl Density<'_> {
    pub fn dimension(&self) -> usize {
        self.target.census.coordinates
    }

    /// The log density at a point, which is negative infinity where it or its gradient is not finite.
    pub fn at(&mut self, point: &[f64]) -> f64 {
        self.evaluations += 1;
        self.memory.values[..point.len()].copy_from_slice(point);
        self.target.tape.forward(&mut self.memory);
        self.target.tape.backward(&mut self.memory);
        let height = self.target.tape.output(&self.memory, 0);
        if (height + self.gradient().iter().sum::<f64>()).is_finite() { height } else { f64::NEG_INFINITY }
    }

    /// About how far rounding may have moved the log density at the last point.
    pub fn rounding(&self) -> f64 {
        let Memory { values, adjoints, .. } = &self.memory;
        let terms = values.iter().zip(adjoints).filter(|(_, adjoint)| **adjoint != 0.0);
        terms.map(|(value, adjoint)| (value * adjoint).abs()).sum::<f64>() * f64::EPSILON
    }

    /// Keeps one term of each mixture, by a lot, or with `None` all of them again.
    pub(super) fn narrow(&mut self, lot: Option<u64>) {
        self.memory.lot = lot;
    }

    /// At the last point.
    pub fn gradient(&self) -> &[f64] {
        &self.memory.adjoints[..self.dimension()]
    }

    /// Those of a hierarchical latent, at the last point.
    pub(super) fn readings(&self, latent: usize) -> [f64; 3] {
        [1, 2, 3].map(|reading| self.target.tape.output(&self.memory, 3 * latent + reading))
    }

    /// Two for each hierarchical latent.
    pub fn settings(&mut self) -> &mut [f64] {
        let first = self.dimension();
        &mut self.memory.values[first..first + 2 * self.target.hierarchical.len()]
    }
}

/// Whether a term takes a circular function of something that ranges over more than one turn.
fn repeats(store: &Store, term: Term) -> bool {
    store.post_order(term.id(), |form: Form| form.operands()).into_iter().any(|id| {
        let Form::Call(Function::Sin | Function::Cos | Function::Tan, angle) = store.form(id) else {
            return false;
        };
        let [low, high] = store.term(angle).facts().range;
        high - low > 1.01 * std::f64::consts::TAU
    })
}
