//! A power law, by its shape and its least value.

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::factor::Factor::{self, Over, Plain, Power};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field};
use crate::base::BaseType::Real;
use crate::base::Distribution;
use crate::numeric::incomplete::Tails;
use crate::numeric::special::ln_ratio;

pub(super) struct Pareto;

impl Family for Pareto {
    const SIGNATURE: Signature = Signature {
        names: &["Pareto"],
        parameters: &[("shape", Real), ("least", Real)],
        result: Real,
        has_finite_support: false,
        requirement: "positive parameters",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [Condition::positive(&parameters[0]), Condition::positive(&parameters[1])]
    }

    #[inline]
    fn support<N: Field>(parameters: &[N]) -> [Option<N>; 2] {
        [Some(parameters[1].clone()), None]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        [Plain(parameters[0].clone()), Over(x.clone()), Power(parameters[1].over(x), parameters[0].clone())]
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        Tails::from_ln_below(-parameters[0] * ln_ratio(x, parameters[1])).flipped()
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::flipped(Distribution::Beta, &[parameters[0].clone(), N::whole(1)], parameters[1].over(x)))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        parameters[1] * (rng.sample::<f64, _>(Exp1) / parameters[0]).exp()
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        Some(parameters[0].ln() - x.ln() - parameters[0] * ln_ratio(x, parameters[1]))
    }
}
