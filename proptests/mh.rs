//! The sampler's moves have the posterior as their stationary distribution: exactly, where they can be enumerated,
//! and within the stated errors where they run in doubles with tuned proposals.

use fundenote::check::{Fragment, Property, generate};
use fundenote::fun::Data;
use fundenote::{Answer, Engine, Model, Number, Options, WarningKind, evaluate};

use crate::programs::{BERNOULLI, DISCRETE, holds};

const SAMPLES: usize = 8_000;

#[test]
fn exactly_on_discrete_programs() {
    holds(Property::Mh, DISCRETE);
}

#[test]
fn exactly_on_bernoulli_programs() {
    holds(Property::Mh, BERNOULLI);
}

/// The sampler gives a discrete real to twelve digits.
fn is_same(drawn: &fundenote::Value, exact: &fundenote::Value) -> bool {
    use fundenote::{Constant::Real, Value::Scalar};
    match (drawn, exact) {
        (Scalar(Real(a)), Scalar(Real(b))) => (a.to_f64() - b.to_f64()).abs() <= 1e-11 * b.to_f64().abs(),
        _ => drawn == exact,
    }
}

/// For each mean and each probability that is not rare, how many standard errors it is off.
fn misses(truth: &Answer, found: &Answer) -> Vec<f64> {
    let miss = |right: &Number, own: &Number| {
        (right.float - own.float).abs()
            / (own.error.unwrap() + right.error.unwrap() + 1e-9 * (1.0 + right.float.abs()))
    };
    let mut misses = Vec::new();
    for (right, own) in truth.marginals.iter().zip(&found.marginals) {
        match right.masses.as_ref().zip(own.masses.as_ref()) {
            Some((rows, own_rows)) => misses.extend(
                rows.iter().filter(|row| (0.02..0.98).contains(&row.probability.float)).map(|row| {
                    let near = |other: &&fundenote::Row| is_same(&other.value, &row.value);
                    let never_drawn = row.probability.float * SAMPLES as f64 / 3.0;
                    own_rows
                        .iter()
                        .find(near)
                        .map_or(never_drawn, |other| miss(&row.probability, &other.probability))
                }),
            ),
            None if right.variance.is_some() => {
                misses.extend(right.mean.as_ref().zip(own.mean.as_ref()).map(|(a, b)| miss(a, b)))
            }
            None => {}
        }
    }
    misses
}

fn agrees_with_the_oracle(sampler: Engine, fragment: Fragment, programs: u64) {
    let mut all = Vec::new();
    for seed in 0..programs {
        let source = generate(fragment, 6, seed);
        let model = Model::compile(&source, &Data::new()).unwrap();
        let by = |engine| {
            let mut options = Options::default();
            (options.engine, options.samples, options.marginals_only) = (engine, Some(SAMPLES), true);
            evaluate(&model, &options).ok()
        };
        let Some((truth, found)) = by(Engine::Oracle).and_then(|truth| Some((truth, by(sampler)?))) else {
            continue;
        };
        if found.warnings.iter().all(|warning| warning.kind() != WarningKind::NotConverged) {
            let misses = misses(&truth, &found);
            assert!(misses.iter().all(|miss| *miss < 6.0), "{misses:?} in\n{}", source.text());
            all.extend(misses);
        }
    }
    let beyond = all.iter().filter(|miss| **miss > 2.0).count();
    assert!(
        all.len() as u64 > programs / 2 && beyond * 10 < all.len(),
        "{beyond} of {} are two errors off",
        all.len()
    );
}

#[test]
fn within_its_errors_on_discrete_programs() {
    agrees_with_the_oracle(Engine::Mh, Fragment::Discrete, 100);
}

#[test]
fn within_its_errors_on_hybrid_programs() {
    agrees_with_the_oracle(Engine::Mh, Fragment::Hybrid, 100);
}

/// There it sums every sample out, and draws them back.
#[test]
fn nuts_is_within_its_errors_on_discrete_programs() {
    agrees_with_the_oracle(Engine::Nuts, Fragment::Discrete, 200);
}
