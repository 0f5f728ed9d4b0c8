//! A positive real, by its shape and either its scale or its rate.

use rand::{Rng, RngExt};
use rand_distr::{Distribution as _, Exp1};

use super::factor::Factor::{self, Decay, OverGamma, Power};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field};
use crate::base::BaseType::Real;
use crate::base::Distribution;
use crate::numeric::incomplete::{Tails, incomplete_gamma};
use crate::numeric::stirling::{MODERATE, ln_gamma_term};

/// The rate is the second parameter to this power.
pub(super) struct Gamma<const POWER: i32>;

pub(super) type ByScale = Gamma<-1>;
pub(super) type ByRate = Gamma<1>;

/// A draw of scale 1.
pub(super) fn standard_draw(shape: f64, rng: &mut impl Rng) -> f64 {
    rand_distr::Gamma::new(shape, 1.0).map_or(f64::NAN, |law| law.sample(rng))
}

/// The logarithm of a draw of scale 1. It is in range even where a small shape makes the draw underflow.
pub(super) fn ln_standard_draw(shape: f64, rng: &mut impl Rng) -> f64 {
    if shape < 1.0 {
        standard_draw(shape + 1.0, rng).ln() - rng.sample::<f64, _>(Exp1) / shape
    } else {
        standard_draw(shape, rng).ln()
    }
}

impl<const POWER: i32> Gamma<POWER> {
    #[inline]
    pub fn rate<N: Field>(parameters: &[N]) -> N {
        parameters[1].power(POWER)
    }
}

impl<const POWER: i32> Family for Gamma<POWER> {
    const SIGNATURE: Signature = Signature {
        names: if POWER == 1 { &["GammaFromShapeAndRate"] } else { &["Gamma", "GammaFromShapeAndScale"] },
        parameters: &[("shape", Real), (if POWER == 1 { "rate" } else { "scale" }, Real)],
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
        [Some(N::whole(0)), None]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        let (shape, rate) = (&parameters[0], Self::rate(parameters));
        [
            Power(x.clone(), shape.shifted(-1)),
            Decay(rate.times(x)),
            Power(rate, shape.clone()),
            OverGamma(shape.clone()),
        ]
    }

    fn moment<N: Field>(parameters: &[N], n: u32) -> Option<N> {
        Some(parameters[0].stepped(1, n).over(&Self::rate(parameters).power(n as i32)))
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        incomplete_gamma(parameters[0], Self::rate(parameters), x)
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(
            Distribution::GammaFromShapeAndRate,
            &parameters[..1],
            Self::rate(parameters).times(x),
        ))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        match (parameters[0], parameters[1].powi(-POWER)) {
            (shape @ ..0.1, scale) => (ln_standard_draw(shape, rng) + scale.ln()).exp(),
            (shape, scale) => standard_draw(shape, rng) * scale,
        }
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        let shape = parameters[0];
        (shape > MODERATE && x > 0.0)
            .then(|| ln_gamma_term(shape, Self::rate(parameters), x) + shape.ln() - x.ln())
    }
}
