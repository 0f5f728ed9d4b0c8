//! The events in a unit of time, at a `rate`.

use rand::Rng;
use rand_distr::Distribution as _;

use super::binomial::Binomial;
use super::factor::Factor::{self, Decay, OverFactorial, Power};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field, from_falling};
use super::gamma::standard_draw;
use crate::base::BaseType::{Int, Real};
use crate::base::Distribution;
use crate::numeric::incomplete::{Tails, incomplete_gamma};
use crate::numeric::stirling::{MODERATE, ln_gamma_term};

/// `rand_distr` tests its draws by terms of the rate's size, and refuses a rate past one word.
const MOST_DIRECT_RATE: f64 = 1e6;

pub(super) struct Poisson;

impl Family for Poisson {
    const SIGNATURE: Signature = Signature {
        names: &["Poisson"],
        parameters: &[("rate", Real)],
        result: Int,
        has_finite_support: false,
        requirement: "rate >= 0",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [Condition::not_negative(&parameters[0])]
    }

    #[inline]
    fn support<N: Field>(_: &[N]) -> [Option<N>; 2] {
        [Some(N::whole(0)), None]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        [Power(parameters[0].clone(), x.clone()), Decay(parameters[0].clone()), OverFactorial(x.clone())]
    }

    fn moment<N: Field>(parameters: &[N], n: u32) -> Option<N> {
        Some(from_falling(n, |j| parameters[0].power(j as i32)))
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        incomplete_gamma(x + 1.0, 1.0, parameters[0]).flipped()
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::flipped(Distribution::GammaFromShapeAndRate, &[x.shifted(1)], parameters[0].clone()))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        match parameters[0] {
            0.0 => 0.0,
            rate @ ..=MOST_DIRECT_RATE => {
                rand_distr::Poisson::new(rate).map_or(f64::NAN, |law| law.sample(rng))
            }
            rate => {
                // The event of this rank comes at a Gamma time, and those before it are uniform.
                let rank = rate.floor();
                let time = standard_draw(rank, rng);
                if time <= rate {
                    rank + Self::draw(&[rate - time], rng)
                } else {
                    Binomial::draw(&[rank - 1.0, rate / time], rng)
                }
            }
        }
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        (x > MODERATE && parameters[0] > 0.0).then(|| ln_gamma_term(x, 1.0, parameters[0]))
    }
}
