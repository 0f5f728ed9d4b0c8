//! The exponential of a Gaussian, by that Gaussian's mean and standard deviation.

use rand::Rng;

use super::factor::Factor::{self, LogBell};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field};
use super::gaussian::ByDeviation;
use crate::base::BaseType::Real;
use crate::base::Distribution;
use crate::numeric::incomplete::Tails;
use crate::symbolic::expr::Expr;

pub(super) struct LogNormal;

impl Family for LogNormal {
    const SIGNATURE: Signature = Signature {
        names: &["LogNormal"],
        parameters: &[("mean", Real), ("sd", Real)],
        result: Real,
        has_finite_support: false,
        requirement: "sd > 0",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [Condition::positive(&parameters[1])]
    }

    #[inline]
    fn support<N: Field>(_: &[N]) -> [Option<N>; 2] {
        [Some(N::whole(0)), None]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        [LogBell(x.clone(), parameters[0].clone(), parameters[1].power(2))]
    }

    fn moment_formula(parameters: &[Expr], n: u32) -> Option<Expr> {
        let n = Expr::from(i64::from(n));
        Some((&n * &parameters[0] + (&n * &parameters[1]).pow(2).halved()).exp())
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        ByDeviation::tails(parameters, x.ln())
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(
            Distribution::Normal,
            &[],
            x.logarithm().minus(&parameters[0]).over(&parameters[1]),
        ))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        ByDeviation::draw(parameters, rng).exp()
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        Some(ByDeviation::careful_ln_density(parameters, x.ln())? - x.ln()).filter(|_| x > 0.0)
    }
}
