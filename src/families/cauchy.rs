//! Student's t with one degree of freedom, by its location and its scale.

use rand::Rng;

use super::factor::Factor;
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field};
use super::student_t::{self, StudentT};
use crate::base::BaseType::Real;
use crate::base::Distribution;
use crate::numeric::incomplete::Tails;

pub(super) struct Cauchy;

impl Family for Cauchy {
    const SIGNATURE: Signature = Signature {
        names: &["Cauchy"],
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
        student_t::factors(&N::whole(1), &x.minus(&parameters[0]), &parameters[1])
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        StudentT::tails(&[1.0, parameters[0], parameters[1]], x)
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(
            Distribution::StudentT,
            &[N::whole(1)],
            x.minus(&parameters[0]).over(&parameters[1]),
        ))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        StudentT::draw(&[1.0, parameters[0], parameters[1]], rng)
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        let score = (x - parameters[0]) / parameters[1];
        Some(-2.0 * score.hypot(1.0).ln() - parameters[1].ln() - std::f64::consts::PI.ln())
    }
}
