//! The gradient that `nuts` follows is the slope of its log density, by finite differences.

use super::outcome::{Outcome, Verdict, unless};
use crate::base::Operator::{Ceil, Floor, Int, Round};
use crate::check::dice::Dice;
use crate::check::subject::Subject;
use crate::formats::export::tree::{Expression, Form, Statement, Tree};
use crate::infer::nuts::target::Density;

const POINTS: usize = 6;
const MOST_COORDINATES: usize = 20;
/// Two steps show how good a difference is.
const STEPS: [f64; 2] = [1e-4, 1e-5];
const TOLERANCE: f64 = 1e-4;

/// The slope along a coordinate and how far off it may be. `None` where the density is not smooth on this scale.
fn difference(density: &mut Density, point: &[f64], coordinate: usize) -> Option<(f64, f64)> {
    let middle = density.at(point);
    let mut slope = |step: f64| {
        let mut moved = point.to_vec();
        moved[coordinate] += step;
        (density.at(&moved) - middle) / step
    };
    let [[ahead, behind], [near_ahead, near_behind]] = STEPS.map(|step| [slope(step), slope(-step)]);
    let (coarse, fine) = ((ahead + behind) / 2.0, (near_ahead + near_behind) / 2.0);
    let allowed = TOLERANCE * (1.0 + fine.abs());
    // At a kink the two sides differ by as much at any step, and rounding shows as a gap between the steps.
    let is_smooth = (near_ahead - near_behind).abs() <= (ahead - behind).abs() / 5.0 + allowed;
    (is_smooth && (coarse - fine).abs() <= allowed / 10.0 && density.rounding() <= allowed * STEPS[1])
        .then_some((fine, allowed))
}

/// Rounding a large number makes a staircase that differences take for a slope, though it is flat between its steps.
fn may_have_stairs(subject: &Subject) -> bool {
    let tree = Tree::of(&subject.imp);
    let rounds = |expression: &Expression| {
        matches!(expression.form, Form::Apply { operator: Floor | Ceil | Round | Int, .. })
    };
    tree.statements().into_iter().flat_map(Statement::expressions).any(rounds)
}

pub(super) fn check(subject: &Subject) -> Outcome {
    let (_, target) = subject.target(&subject.closed_imp()?)?;
    let (mut density, mut dice, mut compared) = (target.density(), Dice::new(subject.conditions.seed ^ 3), 0);
    let mut random = || (dice.below(4_000) as f64 - 1_999.5) / 1_234.5;
    for _ in 0..POINTS {
        density.settings().fill_with(|| random().abs());
        let point: Vec<_> = (0..density.dimension()).map(|_| random()).collect();
        if !density.at(&point).is_finite() {
            continue;
        }
        for (coordinate, claimed) in
            density.gradient().to_vec().into_iter().enumerate().take(MOST_COORDINATES)
        {
            let Some((slope, allowed)) = difference(&mut density, &point, coordinate) else { continue };
            let agrees = (claimed - slope).abs() <= allowed;
            if !agrees && may_have_stairs(subject) {
                return Err(Verdict::Skipped(
                    "differences cannot tell a slope from the steps of a rounding".to_owned(),
                ));
            }
            unless(agrees, || {
                format!(
                    "at {point:?}, the log density has slope {slope:e} along coordinate {coordinate}, and its gradient has {claimed:e}"
                )
            })?;
            compared += 1;
        }
    }
    match (compared, density.dimension()) {
        (0, 0) => Err(Verdict::Skipped("no sample is left for a gradient to move".to_owned())),
        (0, _) => {
            Err(Verdict::Skipped("the density is 0, or is lost in rounding, at every point tried".to_owned()))
        }
        _ => Ok(()),
    }
}
