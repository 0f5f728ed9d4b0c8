//! Sweeps until the beliefs are near their fixed point, which is not the same as until they move little.

use super::accelerate::Accelerator;
use super::family::{Family, Var, ln_weights};
use super::model::{Outcome, Scope};
use super::update::{Pass, State};
use crate::infer::Options;

/// The distance from the fixed point that will do, in standard deviations of each belief, or in probability.
const TOLERANCE: f64 = 1e-6;
const LARGE_TOLERANCE: f64 = 1e-4;
/// From this many message parameters on, a model is large.
const LARGE: usize = 20_000;
const MOST_ITERATIONS: usize = 2_000;
/// Fewer iterations are allowed where they would update more message parameters than this.
const MOST_WORK: usize = 4_000_000_000;
/// After this many iterations without a smaller residual, the updates are made more cautious.
const PATIENCE: usize = 25;
const LEAST_DAMPING: f64 = 1.0 / 16.0;
/// A belief has collapsed once its variance is this share of what the first sweep left.
const COLLAPSED: f64 = 1e-24;

pub(super) enum Ending {
    Settled,
    /// With the estimated distance from the fixed point.
    Unsettled(f64),
    Impossible,
}

pub(super) struct Run {
    pub ending: Ending,
    pub iterations: usize,
    pub ln_evidence: f64,
    /// Whether a belief has kept shrinking since the first sweep, until it is all but a point.
    pub has_collapsed: bool,
}

/// How far each belief has moved, in units in which a step of 1 is a whole standard deviation or all the probability.
fn movement(variables: &[Var], before: &[f64], after: &[f64], moves: &mut Vec<f64>) {
    moves.clear();
    for variable in variables {
        let (family, old, new) = (variable.family, &before[variable.range()], &after[variable.range()]);
        if let Family::Finite(_) = family {
            let totals = [old, new].map(|own| family.ln_total(own));
            moves.extend(
                ln_weights(old)
                    .zip(ln_weights(new))
                    .map(|(a, b)| (b - totals[1]).exp() - (a - totals[0]).exp()),
            );
        } else {
            let ((old_mean, old_variance), (mean, variance)) = (family.moments(old), family.moments(new));
            // A belief that is all but a point moves by its rounding.
            moves.extend([
                (mean - old_mean) / (variance.sqrt() + 1e-6 * mean.abs()),
                (variance - old_variance) / (2.0 * variance + 1e-9 * mean * mean),
            ]);
        }
    }
    moves.iter_mut().filter(|own| !own.is_finite()).for_each(|own| *own = 1.0);
}

fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |most, own| own.abs().max(most))
}

/// How many gates lie within each other, and whether information has to flow against the program's order.
fn outline(scope: &Scope) -> (usize, bool) {
    let has_chains = scope.factors().next().is_some()
        || scope.lines.iter().any(|line| matches!(line.outcome, Outcome::Head(_)));
    (scope.arms().map(|arm| 1 + outline(arm).0).max().unwrap_or(0), has_chains)
}

fn variances(variables: &[Var], beliefs: &[f64]) -> impl Iterator<Item = f64> {
    let continuous = variables.iter().filter(|variable| !variable.is_finite());
    continuous.map(|variable| variable.family.moments(&beliefs[variable.range()]).1.abs())
}

fn ruled_out(variables: &[Var], beliefs: &[f64]) -> f64 {
    let finite = variables.iter().filter(|variable| matches!(variable.family, Family::Finite(_)));
    finite.flat_map(|variable| beliefs[variable.range()].iter().skip(1).step_by(2)).sum()
}

/// The greatest change in the logarithm of a state's probability, beyond what rounding explains.
fn relative_movement(variables: &[Var], before: &[f64], after: &[f64]) -> f64 {
    greatest(variables.iter().filter(|variable| variable.is_finite()).flat_map(|variable| {
        let [old, new] = [before, after].map(|beliefs| &beliefs[variable.range()]);
        let shift = variable.family.ln_total(new) - variable.family.ln_total(old);
        let changed = ln_weights(old).zip(ln_weights(new)).filter(|(a, b)| a != b);
        changed.map(move |(a, b)| (b - a - shift) / (1.0 + 1e-6 * a.abs().min(b.abs())))
    }))
}

/// `is_exact` says that the fixed point is the true answer, so that even the least probability is worth settling.
pub(super) fn run(scope: &Scope, state: &mut State, is_exact: bool, options: &Options) -> Run {
    let (depth, has_chains) = outline(scope);
    let tolerance = if is_exact || state.messages.len() < LARGE { TOLERANCE } else { LARGE_TOLERANCE };
    let most_iterations = options
        .sweeps
        .unwrap_or_else(|| (MOST_WORK / state.messages.len().max(1)).clamp(100, MOST_ITERATIONS));
    let sweep = |state: &mut State, is_backward, wants_evidence| {
        scope.sweep(state, Pass { is_backward, wants_evidence })
    };
    let (mut accelerator, mut residual, mut step, mut earlier_residual) =
        (Accelerator::default(), Vec::new(), Vec::new(), Vec::new());
    let (mut earlier_beliefs, mut slowness) = (Vec::new(), 10.0_f64);
    let (mut best, mut since_best, mut times_near, mut distance) = (f64::INFINITY, 0, 0, f64::INFINITY);
    scope.load(state);
    let (mut iterations, mut first_variances) = (0, Vec::new());
    while times_near < 2 + depth && iterations < most_iterations {
        iterations += 1;
        let before = state.beliefs.clone();
        state.skipped = 0;
        if sweep(state, false, false) == f64::NEG_INFINITY
            || (has_chains && sweep(state, true, false) == f64::NEG_INFINITY)
        {
            return Run {
                ending: Ending::Impossible,
                iterations,
                ln_evidence: f64::NEG_INFINITY,
                has_collapsed: false,
            };
        }
        if iterations == 1 {
            first_variances.extend(variances(&scope.locals, &state.beliefs));
        }
        movement(&scope.locals, &before, &state.beliefs, &mut residual);
        let size = greatest(residual.iter().copied());

        // A slow drift shows as a long step that changes the residual little, and it is as many steps from its end.
        if iterations > 2 && size > 1e-11 {
            movement(&scope.locals, &earlier_beliefs, &before, &mut step);
            let ratio = greatest(step.iter().copied())
                / greatest(residual.iter().zip(&earlier_residual).map(|(now, then)| now - then));
            slowness = (0.97 * slowness).max(10.0).max(ratio.min(1e5));
        }
        distance = if state.skipped > 0 { f64::INFINITY } else { size * slowness / state.damping };
        if is_exact && distance <= tolerance {
            distance = distance.max(relative_movement(&scope.locals, &before, &state.beliefs));
        }
        times_near = if distance <= tolerance { times_near + 1 } else { 0 };
        options.progress.as_ref().inspect(|progress| {
            progress.report((best.min(1.0).ln() / (tolerance / slowness).ln()).clamp(0.0, 1.0))
        });

        (best, since_best) =
            if size < 0.9 * best && state.skipped == 0 { (size, 0) } else { (best, since_best + 1) };
        if since_best >= PATIENCE && times_near == 0 {
            state.is_restricted |=
                state.damping <= 0.25 && (state.skipped > 0 || state.damping <= LEAST_DAMPING);
            (state.damping, best, since_best) = ((state.damping / 2.0).max(LEAST_DAMPING), f64::INFINITY, 0);
            accelerator.forget();
        }
        let is_smooth = state.skipped == 0
            && size < 1.0
            && ruled_out(&scope.locals, &before) == ruled_out(&scope.locals, &state.beliefs);
        if !is_smooth || size > 30.0 * best {
            accelerator.forget();
        } else if times_near == 0 && accelerator.extrapolate(&residual, &mut state.messages) {
            scope.load(state);
            if !scope.locals.iter().all(|local| local.family.is_proper(&state.beliefs[local.range()])) {
                state.messages.copy_from_slice(accelerator.plain());
                accelerator.forget();
                scope.load(state);
            }
        }
        earlier_beliefs = before;
        std::mem::swap(&mut residual, &mut earlier_residual);
    }
    state.losses.fill(false);
    // A belief that was too narrow on the way may be why the messages have not settled.
    state.is_clipped &= distance > tolerance;
    (state.has_point, state.has_rough_integral) = (false, false);
    state.rounding.take();
    let ln_evidence = sweep(state, false, true);
    let ending = match distance {
        _ if ln_evidence == f64::NEG_INFINITY => Ending::Impossible,
        distance if distance <= tolerance => Ending::Settled,
        distance => Ending::Unsettled(distance),
    };
    let has_collapsed = variances(&scope.locals, &state.beliefs)
        .zip(first_variances)
        .any(|(last, first)| last < COLLAPSED * first);
    Run { ending, iterations, ln_evidence, has_collapsed }
}
