//! The integrals that have no closed form.
//!
//! `nesting` orders the latents and `outline` sorts the factors by that order. `cut` divides the domain into
//! `cell`s on which the integrand is analytic, and gives each `piece` a `chart`. `plan` compiles the pieces, and
//! `run` hands them to the integrator of `numeric`.

mod cell;
mod chart;
mod cut;
mod logarithm;
mod nesting;
mod outline;
mod piece;
mod plan;
mod run;

use indexmap::IndexSet;

use super::component::Component;
use super::estimate::Estimate;
use super::integral::{Integral, Integrator};
use super::mass::Mass;
use crate::base::budget::Budget;
use crate::base::{Absence, Claim, Error, ErrorKind, Result};
use crate::numeric::enclosure::Enclosure;
use crate::numeric::interval::Interval;
use crate::numeric::long::Long;
use crate::numeric::quadrature::Outcome;
use crate::symbolic::expr::Expr;
pub(super) use nesting::{MOST_DIMENSIONS, Nesting};
use outline::Outline;
use plan::Level;
use run::{Run, Shared, WORK_PER_STEP};

/// The relative errors aimed at in turn, by the number of dimensions. Each stands in for the next if that costs too much.
const TOLERANCES: [&[f64]; MOST_DIMENSIONS] = [&[1e-12], &[1e-4, 1e-11], &[1e-3, 1e-8], &[1e-2, 1e-5]];
const HURRIED_TOLERANCES: [&[f64]; MOST_DIMENSIONS] = [&[1e-10], &[1e-4, 1e-8], &[1e-4], &[1e-2]];
/// A mass that is known less well than this is refused.
const MOST_RELATIVE_WIDTH: f64 = 0.1;
/// Where rounding costs more than this in one dimension, the nodes are worked out again in long floats.
const MOST_NOISE: f64 = 1e-8;
/// The work that one integral may take, in additions of intervals.
const MOST_WORK: u64 = 140_000_000;

pub(super) fn divergence() -> Error {
    Error::new(ErrorKind::Undefined, "the evidence is infinite")
        .help("check the scores and the observed reals for a weight that grows faster than the prior falls")
}

fn out_of_reach(problem: &str) -> Error {
    Error::new(ErrorKind::Limit, problem).help("use `--engine ep` or `--engine mh`, which approximate")
}

struct Attempt {
    outcome: Outcome,
    claim: Claim,
    work: u64,
    is_complete: bool,
}

impl Attempt {
    /// Points are evaluated in `P`.
    fn new<P: Enclosure>(level: &Level, tolerance: f64, most_work: u64) -> Self {
        let shared = Shared::new(tolerance, most_work);
        let outcome = Run::<P>::new(level, &shared).whole();
        let (work, claim) =
            (shared.work(), if shared.is_estimated.get() { Claim::Estimated } else { Claim::Proved });
        shared.finish();
        Self { outcome, claim, work, is_complete: work <= most_work }
    }

    /// Both hold the truth, so the later one is kept where it is the narrower.
    fn improve(&mut self, later: Self) {
        let values = self.outcome.values.iter_mut().zip(later.outcome.values);
        for (value, other) in values.filter(|(value, other)| other.width() < value.width()) {
            (*value, self.claim) = (other, self.claim.max(later.claim));
        }
        self.work += later.work;
    }
}

fn best_attempt(level: &Level, depth: usize, is_hurried: bool, budget: &Budget) -> Result<Attempt> {
    let most_work = MOST_WORK.min(budget.left().saturating_mul(WORK_PER_STEP));
    let tolerances = if is_hurried { HURRIED_TOLERANCES } else { TOLERANCES }[depth - 1];
    let mut best = Attempt::new::<Interval>(level, tolerances[0], most_work);
    let left = most_work.saturating_sub(best.work) * 3 / 4;
    if let Some(&fine) = tolerances.get(1).filter(|_| best.is_complete && best.outcome.values[0].is_bounded())
    {
        // The nodes along each latent grow about as the digits wanted do, from a few that any rule needs.
        let growth =
            |tolerance: f64| ((8.0 - tolerance.ln()) / (8.0 - tolerances[0].ln())).powi(depth as i32);
        let mut between = (0..4).map(|step| fine * (tolerances[0] / fine).powf(f64::from(step) / 4.0));
        if let Some(tolerance) =
            between.find(|tolerance| 1.5 * growth(*tolerance) * best.work as f64 <= left as f64)
        {
            best.improve(Attempt::new::<Interval>(level, tolerance, left));
        }
    } else if depth == 1 && best.outcome.noise > MOST_NOISE && !best.outcome.diverges[0] {
        best.improve(Attempt::new::<Long>(level, MOST_NOISE, left));
    }
    budget.spend(1)?;
    Ok(best)
}

pub(super) fn integrate(
    group: Component,
    queries: &IndexSet<Expr>,
    integrator: &Integrator,
) -> Result<Integral> {
    let nesting = Nesting::of(&group, queries).ok_or_else(|| {
        out_of_reach(&format!(
            "an integral here has no closed form, and more than {MOST_DIMENSIONS} dimensions"
        ))
    })?;
    let (outline, mut mass, positions) = Outline::of(&group, &nesting, queries)?;
    let mut pieces = cut::pieces(&outline, &group, integrator.budget)?;
    mass.multiply(&plan::common_constant(&mut pieces)?);
    let level = Level::new(&outline, &pieces, &[])?;
    let Attempt { outcome: Outcome { values, diverges, .. }, claim, .. } =
        best_attempt(&level, nesting.depth(), integrator.method.is_hurried, integrator.budget)?;
    let total = values[0];
    if diverges[0] {
        return Err(divergence());
    } else if total.is_zero() {
        return Ok(Integral::zero());
    } else if total.low.is_zero() && total.is_bounded() && level.legs.iter().any(|leg| leg.has_edge) {
        return Err(out_of_reach("quadrature finds no mass in an integral here, and cannot rule it out"));
    } else if !(total.is_bounded() && total.relative_width() < MOST_RELATIVE_WIDTH) {
        return Err(out_of_reach("quadrature cannot bound an integral here closely enough"));
    }
    mass.multiply(&Mass::within(total, claim));
    let mean = |position: usize| match diverges[position] {
        true => Estimate::absent(Absence::Divergent),
        false => Estimate::within(values[position] / total, claim),
    };
    Ok(Integral { mass, means: positions.into_iter().map(mean).collect() })
}
