//! Moves for the *hubs*: the few continuous samples on which most depends, and which single steps move too slowly.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::chain::{Chain, SMALL};
use super::tuning::correlated_step;
use crate::base::Result;
use crate::infer::chains::graph::Id;

/// The correlation of a hub's values before and after it crosses. Nearer to −1, its distance from the mode would linger.
const CROSSING: f64 = -0.6;

impl Chain<'_> {
    /// By how much the logarithm of the run's density would rise with a hub at this coordinate. The run stays as it is.
    fn probe(&mut self, hub: Id, position: usize, coordinate: f64) -> Result<f64> {
        let ln_jacobian = self.give(hub, position, coordinate);
        let change = self.trace.propagate(false)?;
        self.trace.settle(false);
        Ok(change.map_or(f64::NEG_INFINITY, |own| own.kept + ln_jacobian))
    }

    /// Fits a Gaussian to a hub's density given the rest, and proposes a value on its other side: Adler's
    /// over-relaxation. It is fitted at three fixed points, so the way back would find the same one.
    /// False if this hub is better off with a plain step.
    fn cross(&mut self, hub: Id) -> Result<bool> {
        // A probe that drew the samples of another arm would not be a function of the rest.
        let Some((position, coordinate)) = self.coordinate(hub).filter(|_| self.moves.is_none()) else {
            return Ok(false);
        };
        let Some((centre, width)) = self.tunings[position].crossing.bulk else { return Ok(false) };
        let mut heights = [0.0; 3];
        for (height, offset) in heights.iter_mut().zip([-width, 0.0, width]) {
            *height = self.probe(hub, position, centre + offset)?;
        }
        let [left, middle, right] = heights;
        let bend = 2.0 * middle - left - right;
        let (mode, deviation) = (centre + width * (right - left) / (2.0 * bend), width / bend.sqrt());
        let is_accepted = deviation.is_normal() && mode.is_finite() && {
            let (old, noise): (_, f64) =
                ((coordinate - mode) / deviation, self.trace.arithmetic.rng.sample(StandardNormal));
            let new = CROSSING * old + (1.0 - CROSSING * CROSSING).sqrt() * noise;
            let ln_jacobian = self.give(hub, position, mode + deviation * new);
            self.finish(ln_jacobian + (new * new - old * old) / 2.0, false, false)?
        };
        if self.is_learning {
            self.tunings[position].crossing.learn(is_accepted);
        }
        Ok(true)
    }

    pub fn move_hubs(&mut self) -> Result<()> {
        let is_small = self.trace.graph.sites.len() <= SMALL;
        for position in 0..self.hubs.len() {
            let hub = self.hubs[position];
            // Carrying costs more, so where its steps are the shorter ones it is seldom done.
            let strides = self.coordinate(hub).map(|(own, _)| self.tunings[own].strides);
            if is_small
                || self.sweeps.is_multiple_of(4)
                || strides.is_some_and(|[plain, carrying]| carrying.size > plain.size)
            {
                self.shake(hub, true, false)?;
            }
            if !is_small && !self.cross(hub)? {
                self.shake(hub, false, false)?;
            }
        }
        for _ in 0..self.joint.1.len().div_ceil(2) {
            let steps = correlated_step(&self.joint.1, self.joint.2.size, &mut self.trace.arithmetic.rng);
            let mut ln_jacobian = 0.0;
            for (position, step) in steps.into_iter().enumerate() {
                let hub = self.hubs[position];
                ln_jacobian += self
                    .coordinate(hub)
                    .map_or(0.0, |(own, coordinate)| self.give(hub, own, coordinate + step));
            }
            let is_accepted = self.finish(ln_jacobian, false, false)?;
            if self.is_learning {
                self.joint.2.learn(is_accepted);
            }
        }
        Ok(())
    }
}
