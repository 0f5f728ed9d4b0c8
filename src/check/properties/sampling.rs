//! Weighted runs give the same figures as the integrals do, within their statistical error.
//!
//! The other properties compare semantics that share one integrator, so this is what guards it.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::{Outcome, Subject, Verdict};
use crate::base::{Constant, Numbered};
use crate::check::figures::{Figure, Figures, THRESHOLDS, real_key};
use crate::check::sampler::{Number, Sampler};
use crate::imp::pattern::Pattern;

/// A difference in the first sample is reported only if the second, larger one has it too.
const RUNS: [usize; 2] = [3_000, 100_000];
const LEAST_EFFECTIVE_RUNS: f64 = 100.0;
/// Standard errors allowed, and a share of the scale besides, since weights can have heavy tails.
const SIGMAS: f64 = 6.0;
const SLACK: f64 = 0.01;

pub(super) fn check(subject: &Subject) -> Outcome {
    let (name, figures) = subject.meaning_figures()?;
    subject.require_compatible()?;
    let mut difference = String::new();
    for (round, count) in RUNS.into_iter().enumerate() {
        let runs = weighted_runs(subject, count, subject.conditions.seed ^ round as u64);
        let runs = runs
            .ok_or_else(|| Verdict::Skipped("an observed real is not affine in a fresh sample".to_owned()))?;
        match first_difference(figures, &runs, count)? {
            Some((what, integral, sampled)) => {
                difference = format!("{name} gives {what} as {integral:?}, and sampling as {sampled:?}")
            }
            None => return Ok(()),
        }
    }
    Err(Verdict::Failed(difference))
}

/// The weight of a run, and each part of its point. A sum is its tag.
type Run = (f64, Vec<f64>);

/// Those of positive weight.
fn weighted_runs(subject: &Subject, count: usize, seed: u64) -> Option<Vec<Run>> {
    let interface = &subject.imp.interface;
    let patterns: Vec<_> = interface
        .inputs
        .iter()
        .map(|(own, _)| own)
        .chain([&interface.result])
        .flat_map(Pattern::components)
        .collect();
    let (mut sampler, mut runs) =
        (Sampler::new(&subject.imp, Xoshiro256PlusPlus::seed_from_u64(seed)), Vec::new());
    for (inputs, mass) in subject.inputs.iter() {
        let state = interface.lift::<Constant>(inputs);
        state
            .iter()
            .for_each(|(location, value)| sampler.values[location.index()] = Number::from(value.clone()));
        for _ in 0..count / subject.inputs.len() {
            let weight = sampler.run()? * mass.to_f64() * subject.inputs.len() as f64;
            let read = |pattern: &&Pattern| sampler.values[pattern.locations()[0].index()].value;
            if weight > 0.0 {
                let mut parts: Vec<_> = patterns.iter().map(read).collect();
                let scalars = patterns
                    .iter()
                    .zip(&parts)
                    .filter(|(pattern, _)| matches!(pattern, Pattern::Location(_)));
                parts.push(scalars.map(|(_, part)| part).sum());
                runs.push((weight, parts));
            }
        }
    }
    Some(runs)
}

fn first_difference(
    figures: &Figures,
    runs: &[Run],
    count: usize,
) -> Result<Option<(String, f64, f64)>, Verdict> {
    let (total, squares) = runs
        .iter()
        .fold((0.0, 0.0), |(total, squares), (weight, _)| (total + weight, squares + weight * weight));
    let (evidence, sampled, effective) =
        (figures.evidence.estimate(), total / count as f64, total * total / squares);
    if figures.evidence.is_zero() {
        return Ok((!runs.is_empty()).then(|| ("the evidence".to_owned(), 0.0, sampled)));
    }
    if effective.is_nan() || effective < LEAST_EFFECTIVE_RUNS {
        return Err(Verdict::Skipped("too few runs carry the weight".to_owned()));
    }
    let deviation = (squares / count as f64 - sampled * sampled).max(0.0).sqrt() / (count as f64).sqrt();
    if (sampled - evidence.value).abs() > SIGMAS * deviation + SLACK * sampled + evidence.error {
        return Ok(Some(("the evidence".to_owned(), evidence.value, sampled)));
    }
    for ((part, figure), truth) in &figures.values {
        let atoms =
            figures.values.iter().filter(|((own, _), _)| own == part).filter_map(|((_, figure), share)| {
                match figure {
                    Figure::Mass(value) => Some((value.parse::<f64>().ok()?, share.value)),
                    _ => None,
                }
            });
        let chance = |p: f64| (p, (p * (1.0 - p)).max(0.0) + 4.0 / effective);
        let (statistic, (expected, variance)): (Box<dyn Fn(f64) -> f64>, _) = match figure {
            Figure::Mean => match &figures.values[&(*part, Figure::Variance)] {
                variance if variance.is_finite() => (Box::new(|x| x), (truth.value, variance.value)),
                _ => continue,
            },
            Figure::Constructor(position) => {
                (Box::new(|tag| f64::from(tag == *position as f64)), chance(truth.value))
            }
            Figure::Mass(value) if value == "true" => (Box::new(|holds| holds), chance(truth.value)),
            // An int that is not fixed may take an atom's value too, so those of such a part are tested with its distribution function.
            Figure::Mass(value)
                if !figures.values.contains_key(&(*part, Figure::Below(0))) && truth.value > 0.02 =>
            {
                let Ok(atom) = value.parse::<f64>() else { continue };
                let key = real_key(atom);
                (
                    Box::new(move |x| {
                        f64::from((x - atom).abs() <= 1e-6 * (1.0 + x.abs()) && real_key(x) == key)
                    }),
                    chance(truth.value),
                )
            }
            Figure::Below(position) => {
                let of_atoms: f64 =
                    atoms.filter(|(atom, _)| *atom <= THRESHOLDS[*position]).map(|(_, share)| share).sum();
                (Box::new(|x| f64::from(x <= THRESHOLDS[*position])), chance(truth.value + of_atoms))
            }
            _ => continue,
        };
        let misses = runs.iter().map(|(weight, parts)| weight / total * (statistic(parts[*part]) - expected));
        let (bias, spread) =
            misses.fold((0.0, 0.0), |(bias, spread), miss| (bias + miss, spread + miss * miss));
        let allowed = SIGMAS * f64::max(spread, variance / effective).sqrt()
            + SLACK * variance.sqrt()
            + 1e-9 * (1.0 + expected.abs());
        if bias.abs() > allowed + truth.error {
            return Ok(Some((
                format!("{figure} of part {} of {}", part + 1, figures.parts),
                expected,
                expected + bias,
            )));
        }
    }
    Ok(None)
}
