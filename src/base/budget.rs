//! The work that a reference semantics may do before it says `limit`.
//!
//! Work is counted, not timed, so a program is answered or refused alike on every machine.

use std::cell::Cell;

use super::limits::{self, grouped};
use super::{Error, ErrorKind, Result, effort};

const ADVICE: &str = "draw each sample just before it is used, so that fewer are alive at once, or make the model or its numbers smaller";

/// How many steps on long numbers or through combinators take as long as one on expressions or in quadrature.
const LIGHT_PER_STEP: u64 = 8;

/// Bounds on the points held at once and on the steps taken in all.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    points: usize,
    steps: u64,
    spent: Cell<u64>,
    /// The thread's work on long numbers before this began.
    effort_before: u64,
    light_before: u64,
    /// How many light steps count as one. Those that it is told to spend are light too.
    light_per_step: u64,
    /// Whether its steps count against another budget too.
    is_part: bool,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(limits::SUPPORT, limits::REFERENCE_STEPS)
    }
}

impl Budget {
    pub fn new(points: usize, steps: u64) -> Self {
        Self {
            points,
            steps,
            spent: Cell::new(0),
            effort_before: effort::so_far(),
            light_before: effort::light_so_far(),
            light_per_step: 1,
            is_part: false,
        }
    }

    /// The same budget with fewer points if each holds `width` scalars, so that memory stays bounded.
    pub fn for_width(&self, width: usize) -> Self {
        Self::new(self.points.min(limits::SUPPORT_SCALARS / width.max(1)), self.steps)
    }

    /// A new budget of the same size.
    pub fn renewed(&self) -> Self {
        Self::new(self.points, self.steps)
    }

    /// A new budget with no more steps than this, in which all steps take about as long, so that it bounds the time.
    pub fn short(&self, steps: u64) -> Self {
        Self { light_per_step: LIGHT_PER_STEP, ..Self::new(self.points, self.steps.min(steps)) }
    }

    /// A budget with this share of the steps that are left. What it spends, this one spends too.
    pub fn part(&self, share: f64) -> Self {
        let steps = (self.left() as f64 * share) as u64;
        Self { is_part: true, light_per_step: self.light_per_step, ..Self::new(self.points, steps) }
    }

    fn used(&self) -> u64 {
        let all = effort::so_far().saturating_sub(self.effort_before);
        let light = effort::light_so_far().saturating_sub(self.light_before);
        (self.spent.get().saturating_add(light) / self.light_per_step)
            .saturating_add(all.saturating_sub(light))
    }

    pub fn left(&self) -> u64 {
        self.steps.saturating_sub(self.used())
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
        match self.is_part {
            true => effort::add_light(steps.min(u32::MAX.into())),
            false => self.spent.set(self.spent.get().saturating_add(steps)),
        }
        if self.used() <= self.steps {
            return Ok(());
        }
        let message =
            format!("going through the program's states takes more than {} steps", grouped(self.steps));
        Err(Error::new(ErrorKind::Limit, message).help(ADVICE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_part_spends_is_gone_from_the_whole() {
        let whole = Budget::new(1, 1000);
        let part = whole.part(0.5);
        part.spend(300).unwrap();
        assert_eq!((part.left(), whole.left()), (200, 700));
        assert!(part.spend(201).is_err() && whole.spend(1).is_ok());
    }

    #[test]
    fn a_short_budget_counts_light_steps_for_less() {
        let (whole, short) = (Budget::new(1, 1000), Budget::new(1, 1000).short(100));
        effort::add(30);
        effort::add_light(20 * LIGHT_PER_STEP);
        assert_eq!((short.left(), whole.left()), (50, 970 - 20 * LIGHT_PER_STEP));
        assert_eq!(Budget::new(1, 40).short(100).left(), 40);
    }
}
