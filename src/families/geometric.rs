//! The failures before the first success of probability `p`.

use rand::{Rng, RngExt};

use super::factor::Factor::{self, Complement, Plain};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field, from_falling};
use crate::base::BaseType::{Int, Real};
use crate::base::Distribution;
use crate::numeric::incomplete::Tails;

pub(super) struct Geometric;

impl Family for Geometric {
    const SIGNATURE: Signature = Signature {
        names: &["Geometric"],
        parameters: &[("p", Real)],
        result: Int,
        has_finite_support: false,
        requirement: "0 < p <= 1",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [Condition::positive(&parameters[0]), Condition::at_most_one(&parameters[0])]
    }

    #[inline]
    fn support<N: Field>(_: &[N]) -> [Option<N>; 2] {
        [Some(N::whole(0)), None]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        [Plain(parameters[0].clone()), Complement(parameters[0].clone(), x.clone())]
    }

    fn moment<N: Field>(parameters: &[N], n: u32) -> Option<N> {
        let mean = parameters[0].complement().over(&parameters[0]);
        Some(from_falling(n, |j| N::whole(1).stepped(1, j).times(&mean.power(j as i32))))
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        Tails::from_ln_below((x + 1.0) * (-parameters[0]).ln_1p()).flipped()
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(Distribution::Beta, &[N::whole(1), x.shifted(1)], parameters[0].clone()))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        ((-rng.random::<f64>()).ln_1p() / (-parameters[0]).ln_1p()).floor().abs()
    }
}
