//! The log-odds of a uniform chance, by its location and its scale.

use rand::distr::Open01;
use rand::{Rng, RngExt};

use super::factor::Factor::{self, LogisticSlope, Over};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field};
use crate::base::BaseType::Real;
use crate::base::Distribution;
use crate::numeric::incomplete::Tails;
use crate::numeric::special::ln_sum;

pub(super) struct Logistic;

impl Family for Logistic {
    const SIGNATURE: Signature = Signature {
        names: &["Logistic"],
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
        [LogisticSlope(x.minus(&parameters[0]).over(&parameters[1])), Over(parameters[1].clone())]
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        let score = (x - parameters[0]) / parameters[1];
        Tails { ln_below: -ln_sum(0.0, -score), ln_above: -ln_sum(0.0, score) }
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(Distribution::Logistic, &[], x.minus(&parameters[0]).over(&parameters[1])))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        let chance: f64 = rng.sample(Open01);
        parameters[0] + parameters[1] * (chance / (1.0 - chance)).ln()
    }
}
