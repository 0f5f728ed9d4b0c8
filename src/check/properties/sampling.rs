//! Weighted runs give the same figures as the integrals do, within their statistical error.
//!
//! The other properties compare semantics that share one integrator, so this is what guards it.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::outcome::{Outcome, Verdict, judge, no_measure};
use crate::base::{BaseType, Claim, Constant, Error, ErrorKind, Numbered, Value};
use crate::check::comparison::Pair;
use crate::check::figures::{Figure, Figures, LEAST_REAL, Part, rounded_real};
use crate::check::sampler::{self, Sampler};
use crate::check::subject::Subject;
use crate::imp::pattern::Pattern;
use crate::imp::syntax::{Command, Statement};
use crate::infer::answer::Number;

/// A difference in the first sample is reported only if the second, larger one has it too.
const RUNS: [usize; 2] = [3_000, 100_000];
/// With fewer effective runs than this, or than this share, the heaviest may not have been drawn at all.
const LEAST_EFFECTIVE_RUNS: f64 = 100.0;
const LEAST_EFFECTIVE_SHARE: f64 = 0.01;
/// Standard errors allowed, and a share of the scale besides, since weights can have heavy tails.
const SIGMAS: f64 = 6.0;
const SLACK: f64 = 0.01;

pub(super) fn check(subject: &Subject) -> Outcome {
    let (name, figures) = subject.meaning_figures();
    let figures = figures.map_err(|error| without_figures(subject, error))?;
    subject.require_compatible()?;
    let mut outcome = Ok(());
    for (round, count) in RUNS.into_iter().enumerate() {
        let runs = weighted_runs(subject, count, subject.conditions.seed ^ round as u64)?;
        outcome = judge((name, figures), ("sampling", &sampled(figures, &runs, count)?), is_plausible);
        if !matches!(outcome, Err(Verdict::Failed(_))) {
            break;
        }
    }
    outcome
}

/// Whether a run can have a weight above 1.
fn weighs(body: &[Statement], types: &[BaseType]) -> bool {
    body.iter().any(|statement| match &statement.command {
        Command::Score(_) => true,
        Command::Observe(subject) => types[subject.index()] == BaseType::Real,
        other => other.branches().iter().any(|branch| weighs(&branch.body, types)),
    })
}

/// No sample shows that an integral diverges, but a program of Fun that weighs no run has evidence of at most 1.
fn without_figures(subject: &Subject, error: Error) -> Verdict {
    let may_be_undefined = subject.fun.is_none() || weighs(&subject.imp.body, &subject.imp.interface.types);
    if error.kind() == ErrorKind::Undefined && may_be_undefined { no_measure() } else { error.into() }
}

struct Run {
    weight: f64,
    /// Each part of its point. A sum is its tag.
    parts: Vec<f64>,
    /// Whether doubles met each observed real so closely that a real which it fixes still rounds to its atom.
    keeps_atoms: bool,
}

/// Those of positive weight.
fn weighted_runs(subject: &Subject, count: usize, seed: u64) -> Result<Vec<Run>, Verdict> {
    let skipped = |reason: &str| Verdict::Skipped(reason.to_owned());
    let interface = &subject.imp.interface;
    let patterns: Vec<_> = interface
        .inputs
        .iter()
        .map(|(pattern, _)| pattern)
        .chain([&interface.result])
        .flat_map(Pattern::components)
        .collect();
    let (mut sampler, mut runs) =
        (Sampler::new(&subject.imp, Xoshiro256PlusPlus::seed_from_u64(seed)), Vec::new());
    let mut blurred = 0.0;
    for (inputs, mass) in subject.inputs.iter() {
        let state = interface.lift::<Constant>(inputs);
        state.iter().for_each(|(location, value)| {
            sampler.values[location.index()] = sampler::Number::from(value.clone())
        });
        for _ in 0..count / subject.inputs.len() {
            let weight = sampler.run().ok_or_else(|| {
                skipped("an observed real is not affine in a fresh sample, or a weight overflows")
            })?;
            let weight = weight * mass.to_f64() * subject.inputs.len() as f64;
            blurred += f64::from(sampler.is_blurred);
            let read = |pattern: &&Pattern| sampler.values[pattern.locations()[0].index()].value;
            if weight > 0.0 {
                let mut parts: Vec<_> = patterns.iter().map(read).collect();
                let scalars = patterns
                    .iter()
                    .zip(&parts)
                    .filter(|(pattern, _)| matches!(pattern, Pattern::Location(_)));
                parts.push(scalars.map(|(_, part)| part).sum());
                runs.push(Run { weight, parts, keeps_atoms: sampler.residual < LEAST_REAL });
            }
        }
    }
    if blurred > SLACK * count as f64 { Err(skipped("doubles are too coarse to run it")) } else { Ok(runs) }
}

/// Whether a sampled figure, with its standard error, is near enough to the integral.
fn is_plausible(pair: &Pair) -> bool {
    let (truth, error) = (pair.truth.float, pair.found.error.unwrap_or(0.0));
    let scale = match pair.figure {
        Figure::Mean => pair.deviation(),
        Figure::Evidence | Figure::LogEvidence => 1.0,
        _ => (truth * (1.0 - truth)).max(0.0).sqrt(),
    };
    let rounding = if truth.is_finite() { 1e-9 * (1.0 + truth.abs()) } else { 0.0 };
    pair.is_within((SIGMAS - 1.0) * error + SLACK * scale + rounding)
}

/// What the runs give for each figure of the truth that they can test.
fn sampled(truth: &Figures, runs: &[Run], count: usize) -> Result<Figures, Verdict> {
    let largest = runs.iter().map(|run| run.weight).fold(0.0, f64::max);
    let power_sum = |power| runs.iter().map(|run| (run.weight / largest).powi(power)).sum::<f64>();
    let (total, squares, count) = (power_sum(1), power_sum(2), count as f64);
    let effective = total * total / squares;
    if !truth.is_zero()
        && (effective.is_nan() || effective < LEAST_EFFECTIVE_RUNS.max(LEAST_EFFECTIVE_SHARE * count))
    {
        return Err(Verdict::Skipped("too few runs carry the weight".to_owned()));
    }
    let (evidence, mut whole) = (largest * total / count, Part::default());
    // Where most runs weigh next to nothing, an observation that never held may carry most of the evidence.
    let unseen = 3.0 / count;
    let is_short = truth.whole.get(&Figure::LogEvidence).is_some_and(|logarithm| {
        (evidence * (1.0 + SLACK)..evidence + unseen).contains(&logarithm.float.exp())
    });
    if is_short && largest < 1e-2 && (runs.len() as f64) < count && count as usize == RUNS[1] {
        return Err(Verdict::Skipped("an event that was never drawn may carry the weight".to_owned()));
    }
    let error = (1.0 / effective - 1.0 / count).max(0.0).sqrt();
    whole.put(
        Figure::LogEvidence,
        Some(Number::within(largest.ln() + (total / count).ln(), Some(error), Claim::Standard)),
    );
    let keeps_atoms = runs.iter().all(|run| run.keeps_atoms);
    let is_testable =
        |figure: &&Figure| keeps_atoms || !matches!(figure, Figure::Mass(Value::Scalar(Constant::Real(_))));
    let part = |(position, part): (usize, &Part)| {
        let draws: Vec<_> =
            runs.iter().map(|run| (run.weight / largest / total, run.parts[position])).collect();
        let estimates = part
            .readings
            .keys()
            .filter(is_testable)
            .filter_map(|figure| Some((figure.clone(), Ok(estimate(part, figure, &draws, effective)?))));
        Part { readings: estimates.collect(), ..Part::default() }
    };
    Ok(Figures { whole, parts: truth.parts.iter().enumerate().map(part).collect() })
}

/// From draws of one part, each with its share of the weight.
fn estimate(part: &Part, figure: &Figure, draws: &[(f64, f64)], effective: f64) -> Option<Number> {
    let expected = part.get(figure)?.float;
    let of_atoms = || {
        let atoms = part.readings.keys().filter(|figure| matches!(figure, Figure::Mass(_)));
        atoms.filter_map(|atom| part.get(atom)).map(|share| share.float).sum::<f64>()
    };
    let statistic: Box<dyn Fn(f64) -> f64> = match figure {
        Figure::Mean => Box::new(|x| x),
        Figure::Constructor(case) => Box::new(|tag| f64::from(tag == case.index() as f64)),
        Figure::AtMost(threshold) => {
            let threshold = threshold.to_f64();
            Box::new(move |x| f64::from(x <= threshold))
        }
        // Beside a density, rounding would count draws near an atom as the atom.
        Figure::Mass(Value::Scalar(atom)) if expected > 0.02 && of_atoms() > 1.0 - 1e-9 => {
            let (atom, key) = (atom.to_f64(), rounded_real(atom.to_f64()));
            Box::new(move |x| f64::from((x - atom).abs() <= 1e-6 * (1.0 + x.abs()) && rounded_real(x) == key))
        }
        _ => return None,
    };
    let variance = match figure {
        Figure::Mean => part.get(&Figure::Variance)?.float,
        _ => (expected * (1.0 - expected)).max(0.0) + 4.0 / effective,
    };
    let misses = draws.iter().map(|(share, x)| share * (statistic(*x) - expected));
    let (bias, spread) = misses.fold((0.0, 0.0), |(bias, spread), miss| (bias + miss, spread + miss * miss));
    Some(Number::within(
        expected + bias,
        Some(f64::max(spread, variance / effective).sqrt()),
        Claim::Standard,
    ))
}
