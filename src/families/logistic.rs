//! The log-odds of a uniform chance, by its location and its scale.

use rand::distr::Open01;
use rand::{Rng, RngExt};

use super::factor::Factor::{self, LogisticSlope, Over};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field, from_symmetric};
use crate::base::BaseType::Real;
use crate::base::Distribution;
use crate::base::Rational;
use crate::numeric::incomplete::Tails;
use crate::numeric::special::ln_sum;
use crate::symbolic::expr::Expr;

/// `E[(z / π)²ᵏ]` for each `k` up to the last. They are the coefficients of `t / sin t`, whose product with `sin t` is `t`.
fn even_moments(last: u32) -> Vec<Rational> {
    (1..=last).fold(vec![Rational::ONE], |mut moments, k| {
        let term = |j: u32| {
            let ways =
                &Rational::whole((2 * k).into()).stepped(-1, 2 * j) / &Rational::ONE.stepped(1, 2 * j + 1);
            let size = &ways * &moments[(k - j) as usize];
            if j % 2 == 1 { size } else { -&size }
        };
        let next = (1..=k).map(term).sum();
        moments.push(next);
        moments
    })
}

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

    fn moment_formula(parameters: &[Expr], n: u32) -> Option<Expr> {
        let even = even_moments(n / 2);
        let standard = |order: u32| Expr::pi().power(order as i32).scaled(&even[order as usize / 2]);
        Some(from_symmetric(&parameters[0], &parameters[1], n, standard))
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
