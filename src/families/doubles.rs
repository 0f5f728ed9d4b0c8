//! The distributions on doubles, for whatever samples or approximates. A bool is 0 or 1, and an int is whole.

use rand::Rng;

use super::factor::Factor;
use super::family::{Condition, Family};
use super::table::with_family;
use super::{gamma, gaussian};
use crate::base::Distribution;
use crate::numeric::incomplete::Tails;

#[inline]
fn ln_density<F: Family>(parameters: &[f64], x: f64) -> f64 {
    let [least, greatest] = F::support(parameters);
    if least.is_some_and(|least| x < least) || greatest.is_some_and(|greatest| x > greatest) || x.is_nan() {
        return f64::NEG_INFINITY;
    }
    if let Some(careful) = F::careful_ln_density(parameters, x) {
        return careful;
    }
    // As a loop it is unrolled, and as a `sum` it is not.
    let mut total = 0.0;
    for factor in F::density(parameters, &x) {
        total += Factor::<f64>::ln(factor);
    }
    total
}

/// Apart from `takes_doubles`, each function takes parameters that are valid.
impl Distribution {
    #[inline]
    pub(crate) fn takes_doubles(self, parameters: &[f64]) -> bool {
        parameters.iter().all(|parameter| parameter.is_finite())
            && with_family!(self, F => F::conditions(parameters).into_iter().all(Condition::holds))
    }

    /// The standard deviation of one of the Gaussians, from its second parameter.
    #[inline]
    pub(crate) fn deviation(self, spread: f64) -> f64 {
        match self {
            Self::Normal => gaussian::ByDeviation::deviation(spread),
            Self::Gaussian => gaussian::ByVariance::deviation(spread),
            _ => gaussian::ByPrecision::deviation(spread),
        }
    }

    /// The shape and the rate of one of the Gammas.
    pub(crate) fn shape_and_rate(self, parameters: &[f64]) -> (f64, f64) {
        match self {
            Self::Exponential => (1.0, parameters[0]),
            Self::Gamma => (parameters[0], gamma::ByScale::rate(parameters)),
            _ => (parameters[0], gamma::ByRate::rate(parameters)),
        }
    }

    /// The least and the greatest value, where there is one.
    pub(crate) fn support_in_doubles(self, parameters: &[f64]) -> [Option<f64>; 2] {
        with_family!(self, F => F::support(parameters))
    }

    /// The logarithm of the mass or density.
    #[inline]
    pub(crate) fn ln_density(self, parameters: &[f64], x: f64) -> f64 {
        with_family!(self, F => ln_density::<F>(parameters, x))
    }

    /// The mass at or below a point, and the mass above it.
    pub(crate) fn tails(self, parameters: &[f64], x: f64) -> Tails {
        with_family!(self, F => F::tails_anywhere(parameters, x))
    }

    /// The least value that has this much mass at or below it.
    pub(crate) fn quantile(self, parameters: &[f64], level: Tails) -> f64 {
        with_family!(self, F => F::quantile(parameters, level))
    }

    /// A draw, rounded to a double: that can be an end of the support, or infinite.
    pub(crate) fn draw(self, parameters: &[f64], rng: &mut impl Rng) -> f64 {
        with_family!(self, F => F::draw(parameters, rng))
    }
}
