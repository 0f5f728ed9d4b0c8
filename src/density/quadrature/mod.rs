//! The integrals that have no closed form.
//!
//! `nesting` orders the latents and `outline` sorts the factors by that order. `cut` divides the domain into
//! `cell`s on which the integrand is analytic, and gives each `piece` a `chart`. `plan` compiles the pieces, and
//! `run` hands them to the integrator of `numeric`. Where that cannot bound a tail, `rays` looks along it.

mod cell;
mod chart;
mod cut;
mod logarithm;
mod nesting;
mod outline;
mod piece;
mod plan;
mod rays;
mod run;
#[cfg(test)]
mod tests;

use indexmap::IndexSet;

use super::component::Component;
use super::estimate::Estimate;
use super::integral::Integral;
use super::integrator::Integrator;
use super::mass::Mass;
use super::memory::{Attempt, Record};
use crate::base::budget::Budget;
use crate::base::{Absence, Claim, Error, ErrorKind, Result, effort};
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
const MOST_WORK: u64 = 165_000_000;

pub(super) fn divergence() -> Error {
    Error::new(ErrorKind::Undefined, "the evidence is infinite")
        .help("check the scores and the observed reals for a weight that grows faster than the prior falls")
}

fn out_of_reach(problem: &str) -> Error {
    Error::new(ErrorKind::Limit, problem).help("use `--engine nuts`, `mh` or `ep`, which approximate")
}

impl Attempt {
    /// Points are evaluated in `P`.
    fn new<P: Enclosure>(level: &Level, tolerance: f64, most_work: u64, budget: &Budget) -> Self {
        let shared = Shared::new(tolerance, most_work, budget);
        let outcome = Run::<P>::new(level, &shared).whole();
        let (work, claim) =
            (shared.work(), if shared.is_estimated.get() { Claim::Estimated } else { Claim::Proved });
        shared.finish();
        Self { outcome, claim, work, is_complete: work <= most_work }
    }

    fn is_close_enough(&self) -> bool {
        let total = self.outcome.values[0];
        total.is_zero() || (total.is_bounded() && total.relative_width() < MOST_RELATIVE_WIDTH)
    }

    /// Both hold the truth, so the later one is kept where it is the narrower.
    fn improve(&mut self, later: Self) {
        let values = self.outcome.values.iter_mut().zip(later.outcome.values);
        for (value, other) in values.filter(|(value, other)| other.width() < value.width()) {
            (*value, self.claim) = (other, self.claim.max(later.claim));
        }
    }
}

/// A second pass, for more digits.
enum Refinement {
    Tolerance(f64),
    LongFloats,
}

impl Refinement {
    /// The one that is of use after a first pass, and is likely to need no more work than is left.
    fn after(first: &Attempt, tolerances: &[f64], depth: usize, left: u64) -> Option<Self> {
        let Outcome { values, noise, diverges, .. } = &first.outcome;
        let &[coarse, fine] = tolerances else {
            return (depth == 1 && *noise > MOST_NOISE && !diverges[0]).then_some(Self::LongFloats);
        };
        // The nodes along each latent grow about as the digits wanted do, from a few that any rule needs.
        let growth = |tolerance: f64| ((8.0 - tolerance.ln()) / (8.0 - coarse.ln())).powi(depth as i32);
        let mut between = (0..4).map(|step| fine * (coarse / fine).powf(f64::from(step) / 4.0));
        let affordable =
            between.find(|tolerance| 1.5 * growth(*tolerance) * first.work as f64 <= left as f64);
        affordable.filter(|_| values[0].is_bounded()).map(Self::Tolerance)
    }
}

/// `draft` holds a first pass if one is known, and afterwards if a draft has put off doing better.
fn best_attempt(
    level: &Level,
    depth: usize,
    draft: &mut Option<Attempt>,
    integrator: &Integrator,
) -> Attempt {
    let Integrator { budget, method, .. } = integrator;
    let most_work = most_work(budget);
    let tolerances = if method.is_hurried { HURRIED_TOLERANCES } else { TOLERANCES }[depth - 1];
    let known = draft.take().filter(|first| first.is_complete || first.work >= most_work);
    let mut best = known.unwrap_or_else(|| Attempt::new::<Interval>(level, tolerances[0], most_work, budget));
    let [left, most_left] = [most_work, MOST_WORK].map(|most| most.saturating_sub(best.work) * 3 / 4);
    if method.is_draft && best.is_close_enough() {
        let may_gain = !best.is_complete || Refinement::after(&best, tolerances, depth, most_left).is_some();
        *draft = may_gain.then(|| best.clone());
        return best;
    }
    match Refinement::after(&best, tolerances, depth, left) {
        Some(Refinement::Tolerance(tolerance)) => {
            best.improve(Attempt::new::<Interval>(level, tolerance, left, budget))
        }
        Some(Refinement::LongFloats) => best.improve(Attempt::new::<Long>(level, MOST_NOISE, left, budget)),
        None => {}
    }
    best
}

/// An integral that takes all it may can still be close enough, so some steps are kept for using it.
fn most_work(budget: &Budget) -> u64 {
    MOST_WORK.min((budget.left() / 16 * 15).saturating_mul(WORK_PER_STEP))
}

pub(super) fn integrate(
    group: Component,
    queries: &IndexSet<Expr>,
    integrator: &Integrator,
) -> Result<Integral> {
    let Integrator { budget, method, memory } = integrator;
    let key = group.fingerprint_with((&group.weight.factors, queries.as_slice(), method.is_hurried));
    let work_allowed = most_work(budget);
    // Allowed far more work than before, a pass that was short of it may do better.
    let known = memory.recall(key).filter(|record| work_allowed / 2 <= record.work_allowed);
    let record = match known {
        Some(record) if method.is_draft || record.draft.is_none() => {
            memory.pay_for(key, &record);
            record
        }
        known => {
            let (mut draft, before) = (known.and_then(|record| record.draft), effort::so_far());
            let result = worked_out(&group, queries, &mut draft, integrator);
            let record = Record { result, draft, steps_taken: effort::so_far() - before, work_allowed };
            memory.keep(key, record.clone());
            record
        }
    };
    if record.draft.is_some() {
        memory.put_off();
    }
    budget.spend(1)?;
    record.result
}

fn worked_out(
    group: &Component,
    queries: &IndexSet<Expr>,
    draft: &mut Option<Attempt>,
    integrator: &Integrator,
) -> Result<Integral> {
    let nesting = Nesting::of(group, queries).ok_or_else(|| {
        out_of_reach(&format!(
            "an integral here has no closed form, and more than {MOST_DIMENSIONS} dimensions"
        ))
    })?;
    let (outline, mut mass, positions) = Outline::of(group, &nesting, queries, integrator.budget)?;
    let mut pieces = cut::pieces(&outline, group, integrator.budget)?;
    mass.multiply(&plan::common_constant(&mut pieces)?);
    let level = Level::new(&outline, &pieces, &[], integrator.budget)?;
    let best = best_attempt(&level, nesting.depth(), draft, integrator);
    let Attempt { outcome: Outcome { values, diverges, .. }, claim, .. } = &best;
    let total = values[0];
    if diverges[0] {
        return Err(divergence());
    } else if total.is_zero() {
        return Ok(Integral::zero());
    } else if total.low.is_zero() && total.is_bounded() && level.legs.iter().any(|leg| leg.has_edge) {
        return Err(out_of_reach("quadrature finds no mass in an integral here, and cannot rule it out"));
    } else if !best.is_close_enough() {
        return Err(out_of_reach("quadrature cannot bound an integral here closely enough"));
    }
    let persists = rays::persisting(&level, values);
    if persists[0] {
        return Err(out_of_reach(
            "the weight of an integral here does not fall far out, so it may be infinite",
        ));
    }
    mass.multiply(&Mass::within(total, *claim));
    let mean = |position: usize| match diverges[position] {
        true => Estimate::absent(Absence::Divergent),
        false if persists[position] => Estimate::absent(Absence::Unknown),
        false => Estimate::within(values[position] / total, *claim),
    };
    Ok(Integral { mass, means: positions.into_iter().map(mean).collect() })
}
