//! `true` with probability `p`.

use rand::{Rng, RngExt};

use super::factor::Factor::{self, Complement, Power};
use super::family::{Condition, Cut, Family, Masses, Signature};
use super::field::{Analytic, Field};
use crate::base::BaseType::{Bool, Real};
use crate::base::{Rational, Result};
use crate::numeric::incomplete::Tails;

pub(super) struct Bernoulli;

impl Family for Bernoulli {
    const SIGNATURE: Signature = Signature {
        names: &["Bernoulli"],
        parameters: &[("p", Real)],
        result: Bool,
        has_finite_support: true,
        requirement: "0 <= p <= 1",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [Condition::not_negative(&parameters[0]), Condition::at_most_one(&parameters[0])]
    }

    #[inline]
    fn support<N: Field>(_: &[N]) -> [Option<N>; 2] {
        [Some(N::whole(0)), Some(N::whole(1))]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        [Power(parameters[0].clone(), x.clone()), Complement(parameters[0].clone(), x.complement())]
    }

    fn moment<N: Field>(parameters: &[N], n: u32) -> Option<N> {
        Some(if n == 0 { N::whole(1) } else { parameters[0].clone() })
    }

    fn tails(parameters: &[f64], _: f64) -> Tails {
        Tails::from_ln_below(parameters[0].ln()).flipped()
    }

    fn cut<N: Analytic>(parameters: &[N], _: &N) -> Option<Cut<N>> {
        Some(Cut::Shares(parameters[0].complement(), parameters[0].clone()))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        f64::from(rng.random::<f64>() < parameters[0])
    }

    fn masses(parameters: &[Rational], _: usize) -> Result<Masses> {
        Ok(vec![(false.into(), parameters[0].complement()), (true.into(), parameters[0].clone())])
    }
}
