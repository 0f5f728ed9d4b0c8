//! The work that a reference semantics may do before it says `limit`.
//!
//! Work is counted, not timed, so a program is answered or refused alike on every machine.

use std::cell::Cell;

use super::limits::{self, grouped};
use super::{Error, ErrorKind, Rational, Result};

const ADVICE: &str =
    "draw each sample just before it is used, so that fewer are alive at once, or make the model smaller";

/// Bounds on the points held at once and on the steps taken in all.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    points: usize,
    steps: u64,
    spent: Cell<u64>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(limits::SUPPORT, limits::REFERENCE_STEPS)
    }
}

impl Budget {
    pub fn new(points: usize, steps: u64) -> Self {
        Self { points, steps, spent: Cell::new(0) }
    }

    /// The same budget with fewer points if each holds `width` scalars, so that memory stays bounded.
    pub fn for_width(&self, width: usize) -> Self {
        Self::new(self.points.min(limits::SUPPORT_SCALARS / width.max(1)), self.steps)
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
        if self.spent.get() <= self.steps {
            return Ok(());
        }
        let message = format!("enumerating the program takes more than {} steps", grouped(self.steps));
        Err(Error::new(ErrorKind::Limit, message).help(ADVICE))
    }

    /// A sum of long fractions takes a gcd, whose cost is quadratic.
    pub fn spend_on_sum(&self, term: &Rational) -> Result<()> {
        let words = term.bits() / 64;
        self.spend(words * (8 + words / 32))
    }

    pub fn spend_on_product(&self, a: &Rational, b: &Rational) -> Result<()> {
        let (a, b) = (a.bits() / 64, b.bits() / 64);
        self.spend(1 + (a + b).min(4) + (a + b) / 8 + a * b / 32)
    }
}
