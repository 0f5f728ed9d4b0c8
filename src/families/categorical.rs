//! A position, in proportion to its weight. Each weight is one parameter.

use rand::{Rng, RngExt};

use super::factor::Factor::{self, Over, Plain};
use super::family::{Condition, Cut, Family, Masses, Signature, indexed};
use super::field::{Analytic, Field};
use crate::base::BaseType::{Int, Real};
use crate::base::{Rational, Result};
use crate::numeric::incomplete::Tails;

pub(super) struct Categorical;

fn total<N: Field>(weights: &[N]) -> N {
    N::total(weights.iter().cloned())
}

/// Weights in the same proportions whose sum does not overflow, if these do.
fn shrunk(weights: &[f64]) -> Option<Vec<f64>> {
    let count = weights.len() as f64;
    total(weights).is_infinite().then(|| weights.iter().map(|weight| weight / (2.0 * count)).collect())
}

impl Family for Categorical {
    const SIGNATURE: Signature = Signature {
        names: &["Categorical", "Discrete"],
        parameters: &[("weights", Real)],
        result: Int,
        has_finite_support: true,
        requirement: "weights that are not negative and not all zero",
    };

    #[inline]
    fn conditions<N: Field>(weights: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        weights.iter().map(Condition::not_negative).chain([Condition::positive(&total(weights))])
    }

    #[inline]
    fn support<N: Field>(weights: &[N]) -> [Option<N>; 2] {
        [Some(N::whole(0)), Some(N::whole(weights.len() as i64 - 1))]
    }

    #[inline]
    fn density<N: Field>(weights: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        [Plain(N::pick(weights, x)), Over(total(weights))]
    }

    fn moment<N: Field>(weights: &[N], n: u32) -> Option<N> {
        let terms = weights.iter().zip(0..).map(|(weight, k)| weight.times(&N::whole(k).power(n as i32)));
        Some(N::total(terms).over(&total(weights)))
    }

    fn tails(weights: &[f64], x: f64) -> Tails {
        let smaller = shrunk(weights);
        let weights = smaller.as_deref().unwrap_or(weights);
        let (below, above) = weights.split_at(x as usize + 1);
        Tails::in_ratio(total(below), total(above))
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        let running = |sum: &mut N, weight: &N| {
            *sum = sum.plus(weight);
            Some(sum.clone())
        };
        let below: Vec<_> = parameters.iter().scan(N::whole(0), running).collect();
        let mut above: Vec<_> = parameters[1..].iter().rev().scan(N::whole(0), running).collect();
        above.reverse();
        above.push(N::whole(0));
        Some(Cut::Shares(N::pick(&below, x), N::pick(&above, x)))
    }

    fn draw(weights: &[f64], rng: &mut impl Rng) -> f64 {
        let smaller = shrunk(weights);
        let weights = smaller.as_deref().unwrap_or(weights);
        let mut left = rng.random::<f64>() * total(weights);
        let reached = weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        reached.or_else(|| weights.iter().rposition(|weight| *weight > 0.0)).map_or(f64::NAN, |k| k as f64)
    }

    #[inline]
    fn careful_ln_density(weights: &[f64], x: f64) -> Option<f64> {
        let smaller = shrunk(weights);
        let weights = smaller.as_deref().unwrap_or(weights);
        Some(weights[x as usize].ln() - total(weights).ln())
    }

    fn masses(weights: &[Rational], _: usize) -> Result<Masses> {
        let total = total(weights);
        Ok(indexed(weights.iter().map(|weight| weight / &total)))
    }
}
