//! The Gaussian, by its mean and either its variance, its standard deviation or its precision.

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use super::factor::Factor::{self, Bell};
use super::family::{Condition, Cut, Family, Signature};
use super::field::{Analytic, Field};
use crate::base::BaseType::{self, Real};
use crate::base::Distribution;
use crate::numeric::incomplete::Tails;
use crate::numeric::probit::probit;
use crate::numeric::special::{LN_ROOT_TAU, ln_phi};

/// The variance is the second parameter to this power.
pub(super) struct Gaussian<const POWER: i32>;

pub(super) type ByVariance = Gaussian<1>;
pub(super) type ByDeviation = Gaussian<2>;
pub(super) type ByPrecision = Gaussian<-1>;

impl<const POWER: i32> Gaussian<POWER> {
    pub fn variance<N: Field>(parameters: &[N]) -> N {
        parameters[1].power(POWER)
    }

    /// From the second parameter. It stays in the range of doubles where the variance may not.
    #[inline]
    pub fn deviation(spread: f64) -> f64 {
        match POWER {
            1 => spread.sqrt(),
            2 => spread,
            _ => spread.sqrt().recip(),
        }
    }

    const fn signature(
        names: &'static [&'static str],
        parameters: &'static [(&'static str, BaseType)],
        requirement: &'static str,
    ) -> Signature {
        Signature { names, parameters, result: Real, has_finite_support: false, requirement }
    }
}

impl<const POWER: i32> Family for Gaussian<POWER> {
    const SIGNATURE: Signature = match POWER {
        1 => Self::signature(
            &["Gaussian", "GaussianFromMeanAndVariance"],
            &[("mean", Real), ("variance", Real)],
            "variance > 0",
        ),
        2 => Self::signature(&["Normal", "gaussian"], &[("mean", Real), ("sd", Real)], "sd > 0"),
        _ => Self::signature(
            &["GaussianFromMeanAndPrecision"],
            &[("mean", Real), ("precision", Real)],
            "precision > 0",
        ),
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
        [Bell(x.minus(&parameters[0]), Self::variance(parameters))]
    }

    fn moment<N: Field>(parameters: &[N], n: u32) -> Option<N> {
        let (mean, variance) = (&parameters[0], Self::variance(parameters));
        let next = |(before, last): (N, N), k: u32| {
            let moment = mean.times(&last).plus(&variance.times(&before).times(&N::whole(k.into())));
            (last, moment)
        };
        Some((0..n).fold((N::whole(0), N::whole(1)), next).1)
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        let score = (x - parameters[0]) / Self::deviation(parameters[1]);
        Tails { ln_below: ln_phi(score), ln_above: ln_phi(-score) }
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        let deviation = parameters[1].to(&N::whole(POWER.into()).halved());
        Some(Cut::standard(Distribution::Normal, &[], x.minus(&parameters[0]).over(&deviation)))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        parameters[0] + Self::deviation(parameters[1]) * rng.sample::<f64, _>(StandardNormal)
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        let deviation = Self::deviation(parameters[1]);
        Some(-((x - parameters[0]) / deviation).powi(2) / 2.0 - deviation.ln() - LN_ROOT_TAU)
    }

    fn quantile(parameters: &[f64], Tails { ln_below, ln_above }: Tails) -> f64 {
        let score = if ln_below <= ln_above { probit(ln_below.exp()) } else { -probit(ln_above.exp()) };
        parameters[0] + Self::deviation(parameters[1]) * score
    }
}
