//! Nested adaptive quadrature, in logarithms throughout.
//!
//! `nesting` orders the latents so that those which become independent are integrated side by side. `edges` finds
//! where the integrand is not smooth, `plan` compiles it to a `tape`, and `run` takes each latent through `line`
//! or `series`. Both add up `shares` of the integral, each with its error.

mod edges;
mod line;
mod nesting;
mod panel;
mod plan;
mod rule;
mod run;
mod series;
mod shares;
mod tape;

use indexmap::IndexSet;

use super::component::Component;
use super::estimate::Estimate;
use super::integrate::{Integral, Integrator};
use super::mass::Mass;
use crate::base::{Error, ErrorKind, Result};
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Latent};
pub(super) use nesting::{MOST_DIMENSIONS, Nesting};
use plan::Plan;
use run::Run;

/// The relative error aimed at, by the number of dimensions. The estimates are cautious, so results are better.
const TOLERANCES: [f64; MOST_DIMENSIONS] = [1e-12, 2e-10, 1e-7, 1e-6];
const HURRIED_TOLERANCES: [f64; MOST_DIMENSIONS] = [1e-9, 1e-7, ROUGH_TOLERANCE, ROUGH_TOLERANCE];
/// That of a first try in many dimensions, and the most that an answer may have.
const ROUGH_TOLERANCE: f64 = 1e-3;
const MOST_ERROR: f64 = 0.05;

pub(super) fn divergence() -> Error {
    Error::new(ErrorKind::Undefined, "the evidence is infinite")
        .help("check the scores and the observed reals for a weight that grows faster than the prior falls")
}

fn out_of_reach(problem: &str) -> Error {
    Error::new(ErrorKind::Limit, problem).help("use `--engine ep` or `--engine mh`, which approximate")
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
    let (plan, budget) = (Plan::new(&group, &nesting, queries)?, integrator.budget);
    let tolerance =
        if integrator.method.is_hurried { HURRIED_TOLERANCES } else { TOLERANCES }[nesting.depth() - 1];
    let run = |tolerance: f64, budget| Run::new(&plan, tolerance, budget).whole();
    let (outcome, diverges) = if nesting.depth() < 3 || tolerance >= ROUGH_TOLERANCE {
        run(tolerance, budget)?
    } else {
        // The rough try shows what the fine one would cost, and stands in for it if that is too much.
        let before = budget.left();
        let rough = run(ROUGH_TOLERANCE, budget)?;
        let (cost, allowance) = (before - budget.left(), budget.part(0.8));
        let fine = (4 * cost < allowance.left()).then(|| run(tolerance, &allowance).ok()).flatten();
        budget.spend(allowance.spent().min(budget.left()))?;
        fine.unwrap_or(rough)
    };
    if outcome.total.error > MOST_ERROR {
        return Err(if diverges {
            divergence()
        } else {
            out_of_reach("quadrature does not settle on an integral here")
        });
    }
    if outcome.total.ln == f64::NEG_INFINITY {
        if !plan.knows_every_edge && !is_seen_empty(&group) {
            return Err(out_of_reach(
                "quadrature finds no point that meets the observations, and cannot rule one out",
            ));
        }
        return Ok(Integral::zero());
    }
    let mut mass = Mass::rounded(outcome.total.ln, outcome.total.error);
    mass.multiply(&plan.constant);
    let means = plan.queries.iter().map(|&position| outcome.means[position]);
    Ok(Integral { mass, means: means.map(|mean| Estimate::near(mean.value, mean.error)).collect() })
}

/// Whether the space can be cut into a few boxes, each of which breaks a constraint throughout.
fn is_seen_empty(group: &Component) -> bool {
    const MOST_BOXES: usize = 20_000;
    let whole: Vec<_> =
        group.variables.iter().map(|(latent, variable)| (*latent, variable.bounds.interval())).collect();
    let mut waiting = vec![(whole, 0)];
    for _ in 0..MOST_BOXES {
        let Some((mut sides, cuts)) = waiting.pop() else { return true };
        let side = |latent: Latent| {
            sides.iter().find(|(own, _)| *own == latent).map_or(Interval::ALL, |(_, side)| *side)
        };
        let is_broken = |constraint: &super::constraint::Constraint| {
            let range = constraint.expr.range(&side);
            range.is_empty() || constraint.relation.on(range) == Some(false)
        };
        if !group.constraints.iter().any(is_broken) {
            let cut = cuts % sides.len();
            let Interval { low, high } = sides[cut].1;
            let middle =
                (low.asinh().max(-700.0) / 2.0 + high.asinh().min(700.0) / 2.0).sinh().clamp(low, high);
            for half in [Interval { low, high: middle }, Interval { low: middle, high }] {
                sides[cut].1 = half;
                waiting.push((sides.clone(), cuts + 1));
            }
        }
    }
    false
}
