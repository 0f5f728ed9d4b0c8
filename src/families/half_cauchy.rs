//! The size of a Cauchy about 0, by its scale.

use std::f64::consts::LN_2;

use rand::Rng;

use super::cauchy::Cauchy;
use super::factor::Factor::{self, Plain};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field};
use super::student_t;
use crate::base::BaseType::Real;
use crate::base::Distribution;
use crate::numeric::incomplete::Tails;

pub(super) struct HalfCauchy;

impl Family for HalfCauchy {
    const SIGNATURE: Signature = Signature {
        names: &["HalfCauchy"],
        parameters: &[("scale", Real)],
        result: Real,
        has_finite_support: false,
        requirement: "scale > 0",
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
        student_t::factors(&N::whole(1), x, &parameters[0]).into_iter().chain([Plain(N::whole(2))])
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        student_t::size_tails(1.0, x / parameters[0])
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(Distribution::HalfCauchy, &[], x.over(&parameters[0])))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        Cauchy::draw(&[0.0, parameters[0]], rng).abs()
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        Some(Cauchy::careful_ln_density(&[0.0, parameters[0]], x)? + LN_2)
    }
}
