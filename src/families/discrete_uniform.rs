//! Uniform on the ints from 0 to `m - 1`.

use rand::{Rng, RngExt};

use super::factor::Factor::{self, Over};
use super::family::{Condition, Cut, Family, Masses, Signature, indexed};
use super::field::{Analytic, Field, from_falling};
use crate::base::BaseType::Int;
use crate::base::{Rational, Result};
use crate::numeric::incomplete::Tails;

pub(super) struct DiscreteUniform;

impl Family for DiscreteUniform {
    const SIGNATURE: Signature = Signature {
        names: &["DiscreteUniform"],
        parameters: &[("m", Int)],
        result: Int,
        has_finite_support: true,
        requirement: "m >= 1",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [Condition::positive(&parameters[0])]
    }

    #[inline]
    fn support<N: Field>(parameters: &[N]) -> [Option<N>; 2] {
        [Some(N::whole(0)), Some(parameters[0].shifted(-1))]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], _: &N) -> impl IntoIterator<Item = Factor<N>> {
        [Over(parameters[0].clone())]
    }

    fn moment<N: Field>(parameters: &[N], n: u32) -> Option<N> {
        Some(from_falling(n, |j| parameters[0].shifted(-1).stepped(-1, j).over(&N::whole(i64::from(j) + 1))))
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        Tails::in_ratio(x + 1.0, parameters[0] - x - 1.0)
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::Shares(x.shifted(1), parameters[0].minus(x).shifted(-1)))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        match parameters[0] {
            count if count < u64::MAX as f64 => rng.random_range(0..count as u64) as f64,
            count => (count * rng.random::<f64>()).floor(),
        }
    }

    fn masses(parameters: &[Rational], most: usize) -> Result<Masses> {
        Ok(indexed(vec![parameters[0].power(-1); Self::outcomes(&parameters[0], most)?]))
    }
}
