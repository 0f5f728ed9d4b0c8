//! One chain: its warm-up, which tunes the step, the metric and the centring, and then its draws.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::metric::Draw;
use super::recentre;
use super::scout::Camp;
use super::target::Target;
use super::trajectory::{Dynamics, Position};
use crate::base::{Error, ErrorKind, Result};
use crate::infer::chains::Kept;
use crate::infer::chains::graph::Graph;
use crate::infer::chains::rounding::Audit;

const ACCEPTANCE: f64 = 0.8;
/// Each window's share of the warm-up, how deep its trees may grow, and what is fitted after it.
const WINDOWS: [(f64, u32, Fit); 6] = [
    (0.06, 6, Fit::Centring),
    (0.08, 7, Fit::Centring),
    (0.1, 8, Fit::Metric),
    (0.2, MOST_DEPTH, Fit::Metric),
    (0.42, MOST_DEPTH, Fit::Metric),
    (0.14, MOST_DEPTH, Fit::Step),
];
const MOST_DEPTH: u32 = 10;
/// The fewest and the most draws of a window that a fit looks at.
const FITTED: [usize; 2] = [8, 400];
/// After a divergence a chain begins its draws again with a shorter step, up to so many times.
const MOST_RETRIES: usize = 4;
/// In nanoseconds. A chain that has cost more does not begin again.
const MOST_RETRIED_WORK: usize = 4_000_000_000;
const SHORTENING: f64 = 0.6;
/// Of the log density.
const MOST_ROUNDING: f64 = 0.1;
/// At least one run in so many must stay within every operation's domain.
const MOST_LOST: usize = 50;

#[derive(Clone, Copy, PartialEq)]
enum Fit {
    Step,
    Metric,
    /// And the metric.
    Centring,
}

pub(super) struct Chain<'t> {
    dynamics: Dynamics<'t>,
    position: Position,
    step: f64,
    /// The gradients that a draw took at the end of the warm-up.
    pub steps_per_draw: f64,
    pub divergences: usize,
    /// Some of the points that it drew.
    pub trail: Vec<Vec<f64>>,
}

/// Nesterov's dual averaging of the logarithm of the step.
struct StepSearch {
    centre: f64,
    shortfall: f64,
    average: f64,
    count: f64,
}

impl StepSearch {
    fn from(step: f64) -> Self {
        Self { centre: (1.5 * step).ln(), shortfall: 0.0, average: step.ln(), count: 0.0 }
    }

    /// The step to try next.
    fn learn(&mut self, acceptance: f64) -> f64 {
        self.count += 1.0;
        self.shortfall += (ACCEPTANCE - acceptance - self.shortfall) / (self.count + 10.0);
        let ln_step = self.centre - self.count.sqrt() * 10.0 * self.shortfall;
        self.average += (ln_step - self.average) * self.count.powf(-0.75);
        ln_step.exp()
    }
}

impl<'t> Chain<'t> {
    /// It starts at a wide draw from the camp's Gaussian, or nearer the middle if the density falls much faster.
    pub fn new(target: &'t Target, Camp { point, metric, .. }: Camp, rng: Xoshiro256PlusPlus) -> Self {
        let mut dynamics = Dynamics { density: target.density(), metric, rng };
        let (noise, middle) = (dynamics.momentum(), dynamics.position(point));
        let lowest = middle.height - 10.0 - 2.0 * noise.len() as f64;
        let position = [1.5, 1.0, 0.3, 0.03].into_iter().find_map(|reach| {
            let mut point = middle.point.clone();
            dynamics.metric.drift(&mut point, &noise, reach);
            Some(dynamics.position(point)).filter(|position| position.height > lowest)
        });
        let step = 0.5 * (noise.len() as f64).max(1.0).powf(-0.25);
        Self {
            dynamics,
            position: position.unwrap_or(middle),
            step,
            steps_per_draw: 0.0,
            divergences: 0,
            trail: Vec::new(),
        }
    }

    pub fn warm_up(&mut self, draws: usize, on_draw: &dyn Fn()) {
        if self.position.point.is_empty() {
            return;
        }
        for (share, most_depth, fit) in WINDOWS {
            let (length, before) =
                ((share * draws as f64).round() as usize, self.dynamics.density.evaluations);
            let (mut search, mut seen) = (StepSearch::from(self.step), Vec::new());
            for draw in 0..length {
                self.step = search
                    .learn(self.dynamics.transition(&mut self.position, self.step, most_depth).acceptance);
                on_draw();
                if fit != Fit::Step && draw.is_multiple_of(length.div_ceil(FITTED[1])) {
                    self.dynamics.density.at(&self.position.point);
                    seen.push([self.position.point.clone(), self.dynamics.density.gradient().to_vec()]);
                }
            }
            self.step = search.average.exp();
            self.steps_per_draw = (self.dynamics.density.evaluations - before) as f64 / length.max(1) as f64;
            if seen.len() >= FITTED[0] {
                self.refit(&seen, fit);
            }
        }
    }

    fn refit(&mut self, seen: &[Draw], fit: Fit) {
        let Dynamics { density, metric, rng } = &mut self.dynamics;
        metric.fit(seen);
        let hierarchical = &density.target.hierarchical;
        if fit == Fit::Centring
            && !hierarchical.is_empty()
            && let Some(mut settings) = recentre::settings(&seen[seen.len() / 2..], density, rng)
        {
            // The coordinates keep their values, which are about standard under either settings.
            density.settings().swap_with_slice(&mut settings);
            if density.at(&self.position.point).is_finite() {
                metric.reset(hierarchical);
            } else {
                density.settings().swap_with_slice(&mut settings);
            }
        }
        self.position = self.dynamics.position(std::mem::take(&mut self.position.point));
    }

    /// Whether rounding, where it is now, could bias the draws.
    pub fn is_blurred(&mut self) -> bool {
        self.dynamics.density.at(&self.position.point);
        self.dynamics.density.rounding() > MOST_ROUNDING
    }

    pub fn draw(&mut self, graph: &Graph, length: usize, on_draw: &dyn Fn()) -> Result<Kept> {
        let (mut reader, dimension) =
            (self.dynamics.density.target.readout.reader(graph), self.position.point.len());
        let mut given = [&self.position.point, &*self.dynamics.density.settings()].concat();
        // Chains that centre their latents differently have densities that cannot be compared.
        let keeps_heights = dimension > 0 && self.dynamics.density.target.hierarchical.is_empty();
        let mut columns = vec![Vec::with_capacity(length); graph.results.len() + usize::from(keeps_heights)];
        let mut audit = Audit::new(graph, length);
        let (mut count, mut lost, mut retries, mut has_moved) = (0, 0, 0, dimension == 0);
        while count < length {
            // A fixed step could fall in with the period of an orbit.
            let step = self.step * self.dynamics.rng.random_range(0.85..1.15);
            if dimension > 0 && self.dynamics.transition(&mut self.position, step, MOST_DEPTH).has_diverged {
                let density = &self.dynamics.density;
                if retries < MOST_RETRIES && density.evaluations * density.target.cost() < MOST_RETRIED_WORK {
                    (self.step, retries, count) = (self.step * SHORTENING, retries + 1, 0);
                    columns.iter_mut().for_each(Vec::clear);
                    continue;
                }
                self.divergences += 1;
            }
            has_moved |= given[..dimension] != self.position.point;
            given[..dimension].copy_from_slice(&self.position.point);
            if reader.read(&given, &mut self.dynamics.rng)? {
                let values = reader.results().chain([self.position.height]);
                columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
                if audit.wants(count) {
                    reader.audit(&mut audit);
                    self.trail.push(self.position.point.clone());
                }
                count += 1;
                on_draw();
            } else {
                lost += 1;
            }
            if lost > MOST_LOST * (count + 100) {
                let error = Error::new(
                    ErrorKind::Limit,
                    "nearly every run leaves an operation's domain, or the range of doubles",
                )
                .help("use `--engine oracle`");
                let node = reader.losses.first().copied().or(reader.edge.map(|(node, _)| node));
                return Err(node.map_or(error.clone(), |node| error.at(graph.spans[node as usize])));
            }
        }
        let edge = reader.edge.filter(|(_, times)| *times > 1 + length / 1_000).map(|(node, _)| node);
        Ok(Kept { blurred: audit.verdict(&columns), length, columns, losses: reader.losses, edge, has_moved })
    }
}
