//! One Markov chain: the search for a valid run, the warm-up, and sweeps of moves.

use std::cmp::Reverse;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rustc_hash::FxHashMap;

use super::doubles::Doubles;
use super::moves::Move;
use super::trace::{Change, Status, Trace};
use super::tuning::{Scatter, Stride, Tuning};
use crate::base::{BaseType, Error, ErrorKind, Result};
use crate::infer::Options;
use crate::infer::chains::generator;
use crate::infer::chains::graph::{Graph, Id, Op};
use crate::infer::chains::range::out_of_range;

/// A run of more samples than this is seldom redrawn whole, and few of its samples are hubs.
pub(super) const SMALL: usize = 16;
const MOST_HUBS: usize = 16;
/// Nodes evaluated in the search for a valid run, by drawing whole runs and then by repairing one.
const DRAWING_WORK: u64 = 200_000;
const REPAIRING_WORK: u64 = 8_000_000;

pub(super) struct Chain<'g> {
    pub trace: Trace<'g, Doubles>,
    /// For each continuous sample, by the position that `tuned` gives its node.
    pub tunings: Vec<Tuning>,
    tuned: Vec<Option<u32>>,
    pub hubs: Vec<Id>,
    /// The hubs' scatter so far, the factor of their covariance, and the size of a step in it.
    pub joint: (Scatter, Vec<Vec<f64>>, Stride),
    /// How many moves a sweep has, where the run's size varies. It must not depend on the run, so it is frozen.
    pub moves: Option<f64>,
    pub is_learning: bool,
    /// Whether each move evaluates every node again, as a sampler without the graph would.
    pub reruns: bool,
    pub sweeps: u64,
    /// For each node, how often the edge of what doubles hold was met there after the warm-up.
    pub edges: FxHashMap<Id, u32>,
}

/// About how many nodes a change of this one reaches first.
fn fan_out(graph: &Graph, site: Id) -> usize {
    let direct = graph.dependents(graph.node(site));
    let further = direct.iter().map(|id| graph.node(*id)).filter(|node| matches!(node.op, Op::Apply(_)));
    direct.len() + further.map(|node| graph.dependents(node).len().saturating_sub(1)).sum::<usize>()
}

fn choose_hubs(graph: &Graph, is_continuous: impl Fn(Id) -> bool) -> Vec<Id> {
    let is_hub = |site: &Id| {
        is_continuous(*site)
            && graph.node(*site).arm.is_none()
            && (graph.sites.len() <= SMALL || fan_out(graph, *site) >= SMALL)
    };
    let mut hubs: Vec<_> = graph.sites.iter().copied().filter(is_hub).collect();
    hubs.sort_by_cached_key(|site| Reverse(fan_out(graph, *site)));
    hubs.truncate(MOST_HUBS);
    hubs
}

impl<'g> Chain<'g> {
    fn new(graph: &'g Graph, rng: Xoshiro256PlusPlus) -> Self {
        let (mut tunings, mut tuned) = (Vec::new(), vec![None; graph.nodes.len()]);
        for &site in &graph.sites {
            if let (Op::Sample(family), BaseType::Real) = (&graph.node(site).op, graph.node(site).base) {
                tuned[site as usize] = Some(tunings.len() as u32);
                tunings.push(Tuning::new(*family));
            }
        }
        let hubs = choose_hubs(graph, |site| tuned[site as usize].is_some());
        let moves = graph.sites.iter().any(|site| graph.node(*site).arm.is_some()).then_some(1.0);
        let (trace, joint) = (
            Trace::new(graph, Doubles { rng, severity: None }),
            (Scatter::new(hubs.len()), Vec::new(), Stride::UNIT),
        );
        Self {
            trace,
            tunings,
            tuned,
            hubs,
            joint,
            moves,
            is_learning: true,
            reruns: false,
            sweeps: 0,
            edges: FxHashMap::default(),
        }
    }

    /// True if the run is kept.
    fn restart(&mut self, draws_afresh: bool) -> Result<bool> {
        self.trace.work += 1;
        if draws_afresh {
            self.trace.redraw_all()
        } else {
            self.trace.invalidate()
        };
        let is_valid = self.trace.propagate(false)?.is_some();
        self.trace.settle(is_valid);
        Ok(is_valid)
    }

    /// A chain at a valid run, which the stream of random numbers decides.
    pub fn started(graph: &'g Graph, stream: usize, options: &Options) -> Result<Self> {
        let mut chain = Self::new(graph, generator(stream, options));
        let is_mixed = (1..graph.sites.len()).contains(&chain.tunings.len());
        chain.start(stream % 2 == 1 && is_mixed && graph.sites.len() <= SMALL).map(|()| chain)
    }

    /// Draws runs until one is valid. Failing that, it lets observations be broken at a price that keeps rising.
    ///
    /// That leads to the branch in which they are mended soonest, which may have next to no mass. So some chains first
    /// try it with their discrete samples held.
    fn start(&mut self, mut holds_discrete: bool) -> Result<()> {
        while self.trace.work <= DRAWING_WORK {
            if self.restart(true)? {
                return Ok(());
            }
        }
        let most_work = REPAIRING_WORK.max(2_000 * self.trace.slots.len() as u64);
        let mut severity = f64::INFINITY;
        while self.trace.work + 16 * self.sweeps <= most_work {
            let is_fresh = severity > 1e9;
            holds_discrete &= !is_fresh || severity.is_infinite();
            severity = if is_fresh { 1.0 } else { severity * 1.3 };
            self.trace.arithmetic.severity = Some(severity);
            if !self.restart(is_fresh)? {
                severity = f64::INFINITY;
                continue;
            }
            self.tunings.iter_mut().flat_map(|tuning| &mut tuning.strides).for_each(Stride::unsettle);
            for _ in 0..12 {
                if self.trace.broken == 0 {
                    self.trace.arithmetic.severity = None;
                    return Ok(());
                }
                if holds_discrete { self.sweep_continuous()? } else { self.sweep()? }
            }
        }
        let graph = self.trace.graph;
        if let Some(node) = self.trace.overflow {
            let error =
                out_of_range("the sampler finds no run in which this stays within the range of doubles");
            return Err(error.at(graph.spans[node as usize]));
        }
        let broken = (0..graph.nodes.len())
            .find(|id| self.trace.slots[*id].status == Status::Broken)
            .map(|id| graph.spans[id]);
        let error = Error::new(ErrorKind::Limit, "the sampler finds no run that meets the observations")
            .help("there may be none: check them against the model, or loosen them with some noise");
        Err(broken.map_or(error.clone(), |span| error.at(span)))
    }

    /// In four stages. The first only finds the bulk of the posterior, and each later one starts from what the last saw.
    pub fn warm_up(&mut self, sweeps: usize, on_sweep: &dyn Fn()) -> Result<()> {
        self.is_learning = true;
        self.edges.clear();
        for stage in 0..4 {
            let mut size = 0;
            for _ in 0..sweeps / 4 {
                self.sweep()?;
                on_sweep();
                size += self.trace.sites.len();
                if stage > 0 {
                    self.watch();
                }
            }
            self.tunings.iter_mut().for_each(Tuning::review);
            self.joint.1 = (self.hubs.len() > 1)
                .then(|| self.joint.0.take())
                .flatten()
                .map_or(Vec::new(), |(_, rows)| rows);
            self.moves = self.moves.map(|_| (size as f64 / (sweeps / 4).max(1) as f64).max(1.0));
        }
        self.is_learning = false;
        Ok(())
    }

    /// The logarithm of the density of its run.
    pub fn ln_density(&self) -> f64 {
        self.trace.slots.iter().map(|slot| slot.weight).sum()
    }

    pub fn coordinate(&self, site: Id) -> Option<(usize, f64)> {
        let position = self.tuned[site as usize]? as usize;
        Some((position, self.tunings[position].scale.coordinate(*self.trace.value(site))))
    }

    fn watch(&mut self) {
        for site in 0..self.trace.sites.len() {
            if let Some((position, coordinate)) = self.coordinate(self.trace.sites[site]) {
                self.tunings[position].scatter.add(&[coordinate]);
            }
        }
        if self.hubs.len() > 1 {
            let point: Vec<_> =
                self.hubs.iter().filter_map(|hub| self.coordinate(*hub)).map(|(_, own)| own).collect();
            self.joint.0.add(&point);
        }
    }

    fn untuned(&mut self, kind: Move) -> Result<()> {
        if self.reruns {
            self.trace.invalidate();
        }
        let change = self.trace.propose(kind)?;
        self.trace.decide(change);
        Ok(())
    }

    /// Gives a sample the value at a coordinate, and says what the logarithm of the Jacobian is.
    pub fn give(&mut self, site: Id, position: usize, coordinate: f64) -> f64 {
        let (value, ln_jacobian) = self.tunings[position].scale.moved(*self.trace.value(site), coordinate);
        self.trace.give(site, value);
        ln_jacobian
    }

    pub fn finish(&mut self, ln_jacobian: f64, carries: bool, was_chosen: bool) -> Result<bool> {
        if self.reruns {
            self.trace.invalidate();
        }
        let adjusted = |own: Change<f64>| Change {
            kept: own.kept + ln_jacobian,
            sizes: if was_chosen { own.sizes } else { [1, 1] },
            ..own
        };
        let change = self.trace.propagate(carries)?.map(adjusted);
        Ok(self.trace.decide(change))
    }

    fn count_edge(&mut self, node: Option<Id>) {
        if let Some(node) = node.filter(|_| !self.is_learning) {
            *self.edges.entry(node).or_default() += 1;
        }
    }

    /// One move of a sample. `was_chosen` says that it was picked at random from the run's own.
    pub fn shake(&mut self, site: Id, carries: bool, was_chosen: bool) -> Result<()> {
        let lot: u8 = self.trace.arithmetic.rng.random();
        let Some((position, coordinate)) = self.coordinate(site).filter(|_| lot >= 16) else {
            self.trace.propose_at(site);
            self.trace.overflow = None;
            self.finish(0.0, carries, was_chosen)?;
            // A discrete sample has no small steps that would show the edge.
            self.count_edge(self.trace.overflow.filter(|_| self.tuned[site as usize].is_none()));
            return Ok(());
        };
        let (tuning, rng) = (&self.tunings[position], &mut self.trace.arithmetic.rng);
        let reflected = (lot >= 96).then(|| tuning.reflected(coordinate, rng)).flatten();
        let target = reflected.unwrap_or_else(|| coordinate + tuning.strides[usize::from(carries)].step(rng));
        let is_at_edge = tuning.scale.is_at_edge(coordinate);
        let ln_jacobian = self.give(site, position, target);
        // A draw from the prior may land anywhere, but a step shows what lies just beside the posterior.
        self.trace.overflow = None;
        let is_accepted = self.finish(ln_jacobian, carries, was_chosen)?;
        let tuning = &mut self.tunings[position];
        match reflected {
            _ if !self.is_learning => self.count_edge(self.trace.overflow.or(is_at_edge.then_some(site))),
            Some(_) => tuning.mirror.learn(is_accepted),
            None => tuning.strides[usize::from(carries)].learn(is_accepted),
        }
        Ok(())
    }

    fn sweep_continuous(&mut self) -> Result<()> {
        self.sweeps += 1;
        for &site in &self.trace.graph.sites {
            if self.tuned[site as usize].is_some() && self.trace.slots[site as usize].status != Status::Absent
            {
                self.shake(site, false, false)?;
            }
        }
        Ok(())
    }

    /// As many moves of one sample as a run has samples, and then a few of several at once.
    pub fn sweep(&mut self) -> Result<()> {
        let graph = self.trace.graph;
        match self.moves {
            None => graph.sites.iter().try_for_each(|site| self.shake(*site, false, false))?,
            Some(moves) => {
                for _ in 0..if self.is_learning { self.trace.sites.len() } else { moves.ceil() as usize } {
                    self.trace.any_site().map_or(Ok(()), |site| self.shake(site, false, true))?;
                }
            }
        }
        self.move_hubs()?;
        (0..graph.blocks.len().min(graph.sites.len()).div_ceil(2))
            .try_for_each(|_| self.untuned(Move::Block))?;
        self.sweeps += 1;
        if graph.sites.len() <= SMALL || self.sweeps.is_multiple_of(32) {
            self.untuned(Move::Whole)
        } else {
            Ok(())
        }
    }
}
