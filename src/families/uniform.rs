//! Uniform on the reals between `a` and `b`.

use rand::{Rng, RngExt};

use super::factor::Factor::{self, Over};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field};
use crate::base::BaseType::Real;
use crate::numeric::incomplete::Tails;

pub(super) struct Uniform;

impl Family for Uniform {
    const SIGNATURE: Signature = Signature {
        names: &["Uniform", "uniform"],
        parameters: &[("a", Real), ("b", Real)],
        result: Real,
        has_finite_support: false,
        requirement: "a < b",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [Condition::Less(parameters[0].clone(), parameters[1].clone())]
    }

    #[inline]
    fn support<N: Field>(parameters: &[N]) -> [Option<N>; 2] {
        [Some(parameters[0].clone()), Some(parameters[1].clone())]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], _: &N) -> impl IntoIterator<Item = Factor<N>> {
        [Over(parameters[1].minus(&parameters[0]))]
    }

    fn moment<N: Field>(parameters: &[N], n: u32) -> Option<N> {
        let terms = (0..=n as i32).map(|j| parameters[0].power(j).times(&parameters[1].power(n as i32 - j)));
        Some(N::total(terms).over(&N::whole(i64::from(n) + 1)))
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        Tails::in_ratio(x - parameters[0], parameters[1] - x)
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::Shares(x.minus(&parameters[0]), parameters[1].minus(x)))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        parameters[0] + (parameters[1] - parameters[0]) * rng.random::<f64>()
    }
}
