//! The work that a reference semantics may do before it says `limit`.
//!
//! Work is counted, not timed, so a program is answered or refused alike on every machine.

use std::cell::Cell;

use super::limits::{self, grouped};
use super::{Error, ErrorKind, Result, effort};

const ADVICE: &str = "draw each sample just before it is used, so that fewer are alive at once, or make the model or its numbers smaller";

/// Bounds on the points held at once and on the steps taken in all.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    points: usize,
    steps: u64,
    spent: Cell<u64>,
    /// The thread's work on long numbers before this began.
    effort_before: u64,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(limits::SUPPORT, limits::REFERENCE_STEPS)
    }
}

impl Budget {
    pub fn new(points: usize, steps: u64) -> Self {
        Self { points, steps, spent: Cell::new(0), effort_before: effort::so_far() }
    }

    /// The same budget with fewer points if each holds `width` scalars, so that memory stays bounded.
    pub fn for_width(&self, width: usize) -> Self {
        Self::new(self.points.min(limits::SUPPORT_SCALARS / width.max(1)), self.steps)
    }

    /// A new budget of the same size.
    pub fn renewed(&self) -> Self {
        Self::new(self.points, self.steps)
    }

    /// A new budget with this share of the steps that are left.
    pub fn part(&self, share: f64) -> Self {
        Self::new(self.points, (self.left() as f64 * share) as u64)
    }

    pub fn left(&self) -> u64 {
        self.steps.saturating_sub(
            self.spent.get().saturating_add(effort::so_far().saturating_sub(self.effort_before)),
        )
    }

    pub fn points(&self) -> usize {
        self.points
    }

    pub fn hold(&self, points: usize) -> Result<()> {
        if points <= self.points {
            return Ok(());
        }
        let message = format!("the program has more than {} different states here", grouped(self.points));
        Err(Error::new(ErrorKind::Limit, message).help(ADVICE))
    }

    pub fn spend(&self, steps: u64) -> Result<()> {
        self.spent.set(self.spent.get().saturating_add(steps));
        if self.spent.get().saturating_add(effort::so_far().saturating_sub(self.effort_before)) <= self.steps
        {
            return Ok(());
        }
        let message =
            format!("going through the program's states takes more than {} steps", grouped(self.steps));
        Err(Error::new(ErrorKind::Limit, message).help(ADVICE))
    }
}
