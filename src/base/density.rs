//! Masses and densities that are not fractions, through their logarithms.

use std::f64::consts::TAU;

use super::{Constant, Distribution, Rational};

/// Terms that add up to the logarithm of the mass or density. They are kept apart because their sizes bound
/// the rounding error. The parameters are valid, and [`Distribution::exact_pdf`] has no answer for them.
pub(crate) fn ln_pdf_terms(family: Distribution, parameters: &[Constant], point: &Constant) -> Vec<f64> {
    use Distribution::*;
    let numbers: Vec<_> = parameters.iter().chain([point]).filter_map(Constant::number).collect();
    let one = Rational::ONE;
    let ln_gamma = |x: &Rational| libm::lgamma(x.to_f64());
    let ln_power = |base: &Rational, exponent: &Rational| match (exponent.is_zero(), base.is_zero()) {
        (true, _) => 0.0,
        (_, true) => f64::NEG_INFINITY * exponent.to_f64(),
        _ => exponent.to_f64() * base.ln(),
    };
    let gaussian = |mean: &Rational, variance: Rational, x: &Rational| {
        vec![-(&(x - mean).pow(2) / &variance).to_f64() / 2.0, -variance.ln() / 2.0, -TAU.ln() / 2.0]
    };
    let gamma = |shape: &Rational, rate: &Rational, x: &Rational| {
        vec![ln_power(x, &(shape - &one)), ln_power(rate, shape), -(rate * x).to_f64(), -ln_gamma(shape)]
    };
    match (family, &numbers[..]) {
        (Poisson, [rate, k]) => vec![ln_power(rate, k), -rate.to_f64(), -ln_gamma(&(k + &one))],
        (Gaussian, [mean, variance, x]) => gaussian(mean, variance.clone(), x),
        (Normal, [mean, deviation, x]) => gaussian(mean, deviation.pow(2), x),
        (GaussianFromMeanAndPrecision, [mean, precision, x]) => gaussian(mean, &one / precision, x),
        (Gamma, [shape, scale, x]) => gamma(shape, &(&one / scale), x),
        (GammaFromShapeAndRate, [shape, rate, x]) => gamma(shape, rate, x),
        (Exponential, [rate, x]) => gamma(&one, rate, x),
        (Beta, [a, b, x]) => {
            vec![
                ln_power(x, &(a - &one)),
                ln_power(&(&one - x), &(b - &one)),
                ln_gamma(&(a + b)),
                -ln_gamma(a),
                -ln_gamma(b),
            ]
        }
        _ => unreachable!("every other mass and density is a fraction"),
    }
}
