//! Student's t, by its degrees of freedom, its location and its scale.

use std::f64::consts::LN_2;

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use super::factor::Factor::{self, Complement, Over, OverBeta, Power};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field};
use super::gamma::ln_standard_draw;
use crate::base::BaseType::Real;
use crate::base::Distribution;
use crate::numeric::incomplete::{Tails, incomplete_beta};
use crate::numeric::stirling::ln_beta;

/// Beyond this score the density is a plain power, and the score's square may overflow.
const FAR: f64 = 1e100;

/// Those of the density at a distance from the location.
#[inline]
pub(super) fn factors<N: Field>(freedom: &N, distance: &N, scale: &N) -> [Factor<N>; 4] {
    let (half, ratio) = (N::whole(1).halved(), distance.over(scale).power(2).over(freedom));
    [
        Complement(ratio.negated(), freedom.shifted(1).halved().negated()),
        Over(scale.clone()),
        Power(freedom.clone(), half.negated()),
        OverBeta(freedom.halved(), half),
    ]
}

/// Those of the size of a draw of location 0 and scale 1.
pub(super) fn size_tails(freedom: f64, size: f64) -> Tails {
    let (half, square) = (freedom / 2.0, size * size);
    if size > FAR {
        let ln_share = freedom.ln() - 2.0 * size.ln();
        Tails::from_ln_below(half * ln_share - half.ln() - ln_beta(half, 0.5)).flipped()
    } else if size < FAR.recip() {
        Tails::from_ln_below(LN_2 + size.ln() - freedom.ln() / 2.0 - ln_beta(half, 0.5))
    } else if square < freedom {
        incomplete_beta(0.5, half, square / (freedom + square))
    } else {
        incomplete_beta(half, 0.5, freedom / (freedom + square)).flipped()
    }
}

pub(super) struct StudentT;

impl Family for StudentT {
    const SIGNATURE: Signature = Signature {
        names: &["StudentT"],
        parameters: &[("freedom", Real), ("location", Real), ("scale", Real)],
        result: Real,
        has_finite_support: false,
        requirement: "freedom > 0 and scale > 0",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [Condition::positive(&parameters[0]), Condition::positive(&parameters[2])]
    }

    #[inline]
    fn support<N: Field>(_: &[N]) -> [Option<N>; 2] {
        [None, None]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        factors(&parameters[0], &x.minus(&parameters[1]), &parameters[2])
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        let score = (x - parameters[1]) / parameters[2];
        Tails::symmetric(score, size_tails(parameters[0], score.abs()).ln_above - LN_2)
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(
            Distribution::StudentT,
            &parameters[..1],
            x.minus(&parameters[1]).over(&parameters[2]),
        ))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        let half = parameters[0] / 2.0;
        let stretch = ((half.ln() - ln_standard_draw(half, rng)) / 2.0).exp();
        parameters[1] + parameters[2] * stretch * rng.sample::<f64, _>(StandardNormal)
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        let (freedom, ln_scale) = (parameters[0], parameters[2].ln());
        let distance = (x - parameters[1]).abs();
        (distance > FAR * parameters[2]).then(|| {
            let ln_ratio = distance.ln() - ln_scale - freedom.ln() / 2.0;
            -(freedom + 1.0) * ln_ratio - ln_scale - freedom.ln() / 2.0 - ln_beta(freedom / 2.0, 0.5)
        })
    }
}
