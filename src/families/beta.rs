//! A probability, by its two shapes.

use rand::Rng;
use rand_distr::Distribution as _;

use super::factor::Factor::{self, Complement, OverBeta, Power};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field};
use super::gamma::ln_standard_draw;
use crate::base::BaseType::Real;
use crate::base::Distribution;
use crate::numeric::incomplete::{Tails, incomplete_beta};
use crate::numeric::stirling::{MODERATE, ln_beta_term};

pub(super) struct Beta;

impl Family for Beta {
    const SIGNATURE: Signature = Signature {
        names: &["Beta"],
        parameters: &[("a", Real), ("b", Real)],
        result: Real,
        has_finite_support: false,
        requirement: "positive parameters",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [Condition::positive(&parameters[0]), Condition::positive(&parameters[1])]
    }

    #[inline]
    fn support<N: Field>(_: &[N]) -> [Option<N>; 2] {
        [Some(N::whole(0)), Some(N::whole(1))]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        let (a, b) = (&parameters[0], &parameters[1]);
        [
            Power(x.clone(), a.shifted(-1)),
            Complement(x.clone(), b.shifted(-1)),
            OverBeta(a.clone(), b.clone()),
        ]
    }

    fn moment<N: Field>(parameters: &[N], n: u32) -> Option<N> {
        Some(parameters[0].stepped(1, n).over(&parameters[0].plus(&parameters[1]).stepped(1, n)))
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        incomplete_beta(parameters[0], parameters[1], x)
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(Distribution::Beta, parameters, x.clone()))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        let (a, b) = (parameters[0], parameters[1]);
        if a.min(b) >= 0.1 && a.max(b) <= MODERATE {
            return rand_distr::Beta::new(a, b).map_or(f64::NAN, |law| law.sample(rng));
        }
        // The share of one Gamma in the sum of two, either of which may be far below the range of doubles.
        let ln_odds = ln_standard_draw(a, rng) - ln_standard_draw(b, rng);
        let smaller = (-ln_odds.abs()).exp() / (1.0 + (-ln_odds.abs()).exp());
        if ln_odds < 0.0 { smaller } else { 1.0 - smaller }
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        let (a, b) = (parameters[0], parameters[1]);
        (a.min(b) > MODERATE && 0.0 < x && x < 1.0)
            .then(|| ln_beta_term(a, b, x) + (a / (a + b) * b).ln() - x.ln() - (-x).ln_1p())
    }
}
