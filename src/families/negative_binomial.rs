//! The failures before the `r`th success of probability `p`. `r` need not be whole.

use rand::Rng;

use super::factor::Factor::{self, Complement, Over, OverBeta, Power};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field, from_falling};
use super::gamma::standard_draw;
use super::poisson::Poisson;
use crate::base::BaseType::{Int, Real};
use crate::base::Distribution;
use crate::numeric::incomplete::{Tails, incomplete_beta};
use crate::numeric::stirling::{MODERATE, ln_beta_term};

pub(super) struct NegativeBinomial;

impl Family for NegativeBinomial {
    const SIGNATURE: Signature = Signature {
        names: &["NegativeBinomial"],
        parameters: &[("r", Real), ("p", Real)],
        result: Int,
        has_finite_support: false,
        requirement: "r > 0 and 0 < p <= 1",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [
            Condition::positive(&parameters[0]),
            Condition::positive(&parameters[1]),
            Condition::at_most_one(&parameters[1]),
        ]
    }

    #[inline]
    fn support<N: Field>(_: &[N]) -> [Option<N>; 2] {
        [Some(N::whole(0)), None]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        let (r, p) = (&parameters[0], &parameters[1]);
        [
            Power(p.clone(), r.clone()),
            Complement(p.clone(), x.clone()),
            OverBeta(r.clone(), x.shifted(1)),
            Over(r.plus(x)),
        ]
    }

    fn moment<N: Field>(parameters: &[N], n: u32) -> Option<N> {
        let odds = parameters[1].complement().over(&parameters[1]);
        Some(from_falling(n, |j| parameters[0].stepped(1, j).times(&odds.power(j as i32))))
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        incomplete_beta(parameters[0], x + 1.0, parameters[1])
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(Distribution::Beta, &[parameters[0].clone(), x.shifted(1)], parameters[1].clone()))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        let rate = standard_draw(parameters[0], rng) * (1.0 - parameters[1]) / parameters[1];
        if rate.is_finite() { Poisson::draw(&[rate], rng) } else { rate }
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        let (r, p) = (parameters[0], parameters[1]);
        (r.min(x) > MODERATE && p < 1.0).then(|| ln_beta_term(r, x, p) + (r / (r + x)).ln())
    }
}
