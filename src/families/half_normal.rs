//! The size of a Gaussian about 0, by that Gaussian's standard deviation.

use std::f64::consts::{LN_2, SQRT_2};

use rand::Rng;

use super::factor::Factor::{self, Bell, Plain};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field};
use super::gaussian::ByDeviation;
use crate::base::BaseType::Real;
use crate::base::Distribution;
use crate::numeric::incomplete::Tails;
use crate::numeric::special::ln_phi;
use crate::symbolic::expr::Expr;

pub(super) struct HalfNormal;

impl Family for HalfNormal {
    const SIGNATURE: Signature = Signature {
        names: &["HalfNormal"],
        parameters: &[("sd", Real)],
        result: Real,
        has_finite_support: false,
        requirement: "sd > 0",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [Condition::positive(&parameters[0])]
    }

    #[inline]
    fn support<N: Field>(_: &[N]) -> [Option<N>; 2] {
        [Some(N::whole(0)), None]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        [Plain(N::whole(2)), Bell(x.clone(), parameters[0].power(2))]
    }

    fn moment_formula(parameters: &[Expr], n: u32) -> Option<Expr> {
        let twice_peak = Bell(Expr::from(0), 1.into()).expr() * Expr::from(2);
        let first = if n % 2 == 1 { twice_peak } else { 1.into() };
        Some(first * Expr::from(i64::from(n) - 1).stepped(-2, n / 2) * parameters[0].power(n as i32))
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        match x / parameters[0] {
            score @ ..1.0 => Tails::from_ln_below(libm::erf(score / SQRT_2).ln()),
            score => Tails::from_ln_below(LN_2 + ln_phi(-score)).flipped(),
        }
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(Distribution::HalfNormal, &[], x.over(&parameters[0])))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        ByDeviation::draw(&[0.0, parameters[0]], rng).abs()
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        Some(ByDeviation::careful_ln_density(&[0.0, parameters[0]], x)? + LN_2)
    }
}
