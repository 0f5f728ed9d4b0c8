//! The standard Gaussian's density and distribution function, right far into the tails.

use std::f64::consts::SQRT_2;

/// `ln √(2π)`
pub(crate) const LN_ROOT_TAU: f64 = 0.918_938_533_204_672_8;

/// `Φ(z)`
pub(crate) fn phi(z: f64) -> f64 {
    libm::erfc(-z / SQRT_2) / 2.0
}

/// `ln Φ(z)`
pub(crate) fn ln_phi(z: f64) -> f64 {
    match z {
        0.0.. => (-phi(-z)).ln_1p(),
        -30.0.. => phi(z).ln(),
        _ => -z * z / 2.0 - LN_ROOT_TAU - (tail_excess(-z, 1) - z).ln(),
    }
}

/// How far the mean of a standard Gaussian's tail lies beyond its start, by Laplace's continued fraction.
/// That is for `first` 1; a greater one leaves out the fraction's first steps. The start must be at least 5.
pub(crate) fn tail_excess(start: f64, first: u32) -> f64 {
    (first..=40).rev().fold(0.0, |rest, depth| f64::from(depth) / (start + rest))
}

/// `ln (eᵃ + eᵇ)`
pub(crate) fn ln_sum(a: f64, b: f64) -> f64 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low == f64::NEG_INFINITY || high == f64::INFINITY { high } else { high + (low - high).exp().ln_1p() }
}

/// The slope of `ln Γ` at a positive number, by the asymptotic series once that has been moved past 10.
pub(crate) fn digamma(mut x: f64) -> f64 {
    let mut passed = 0.0;
    while x < 10.0 {
        (passed, x) = (passed + x.recip(), x + 1.0);
    }
    let u = (x * x).recip();
    let series = u * (1.0 / 12.0 - u * (1.0 / 120.0 - u * (1.0 / 252.0 - u * (1.0 / 240.0 - u / 132.0))));
    x.ln() - 0.5 / x - series - passed
}

/// `ln (a / b)`, right to its last digits whether the two are very near or very far apart.
pub(crate) fn ln_ratio(a: f64, b: f64) -> f64 {
    match a / b {
        0.5..2.0 => ((a - b) / b).ln_1p(),
        ratio if ratio.is_normal() => ratio.ln(),
        _ => a.ln() - b.ln(),
    }
}
