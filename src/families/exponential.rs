//! The time until the first event, at a `rate`.

use rand::Rng;

use super::factor::Factor::{self, Decay, Plain};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field};
use super::gamma::ByRate;
use crate::base::BaseType::Real;
use crate::base::Distribution;
use crate::numeric::incomplete::Tails;

pub(super) struct Exponential;

impl Family for Exponential {
    const SIGNATURE: Signature = Signature {
        names: &["Exponential"],
        parameters: &[("rate", Real)],
        result: Real,
        has_finite_support: false,
        requirement: "rate > 0",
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
        [Plain(parameters[0].clone()), Decay(parameters[0].times(x))]
    }

    fn moment<N: Field>(parameters: &[N], n: u32) -> Option<N> {
        ByRate::moment(&[N::whole(1), parameters[0].clone()], n)
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        ByRate::tails(&[1.0, parameters[0]], x)
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(Distribution::GammaFromShapeAndRate, &[N::whole(1)], parameters[0].times(x)))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        ByRate::draw(&[1.0, parameters[0]], rng)
    }
}
