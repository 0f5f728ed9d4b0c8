//! An exponential distance to either side of a location, by that and its scale.

use std::f64::consts::LN_2;

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::factor::Factor::{self, Decay, Over};
use super::field::{Analytic, Field, from_symmetric};
use crate::numeric::incomplete::Tails;

use super::family::{Condition, Cut, Family, Signature};
use crate::base::BaseType::Real;
use crate::base::Distribution;

pub(super) struct Laplace;

impl Family for Laplace {
    const SIGNATURE: Signature = Signature {
        names: &["Laplace"],
        parameters: &[("location", Real), ("scale", Real)],
        result: Real,
        has_finite_support: false,
        requirement: "scale > 0",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [Condition::positive(&parameters[1])]
    }

    #[inline]
    fn support<N: Field>(_: &[N]) -> [Option<N>; 2] {
        [None, None]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        let scale = &parameters[1];
        [Decay(x.minus(&parameters[0]).size().over(scale)), Over(scale.clone()), Over(N::whole(2))]
    }

    fn moment<N: Field>(parameters: &[N], n: u32) -> Option<N> {
        Some(from_symmetric(&parameters[0], &parameters[1], n, |order| N::whole(1).stepped(1, order)))
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        let score = (x - parameters[0]) / parameters[1];
        Tails::symmetric(score, -score.abs() - LN_2)
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(Distribution::Laplace, &[], x.minus(&parameters[0]).over(&parameters[1])))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        let distance = parameters[1] * rng.sample::<f64, _>(Exp1);
        parameters[0] + if rng.random() { distance } else { -distance }
    }
}
