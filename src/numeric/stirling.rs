//! Logarithms of factorials and of their ratios, arranged so that large arguments do not cancel.

use std::sync::LazyLock;

use super::special::LN_ROOT_TAU;

/// Up to this argument, a difference of log-factorials is right to about 1e-12.
pub(crate) const MODERATE: f64 = 1_000.0;

/// `ln n!` for a whole `n`.
pub(crate) fn ln_factorial(n: f64) -> f64 {
    static SMALL: LazyLock<[f64; 256]> =
        LazyLock::new(|| std::array::from_fn(|n| libm::lgamma(n as f64 + 1.0)));
    if n < 256.0 { SMALL[n as usize] } else { libm::lgamma(n + 1.0) }
}

/// `ln (Γ(n + 1) / (n / e)ⁿ)`: what is left of a factorial without its leading part.
fn ln_remainder(n: f64) -> f64 {
    const STIRLING_SERIES: [f64; 6] =
        [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0, -691.0 / 360_360.0];
    if n < 12.0 {
        return libm::lgamma(n + 1.0) - n * n.ln() + n;
    }
    let series = STIRLING_SERIES.iter().rev().fold(0.0, |rest, coefficient| coefficient + rest / (n * n));
    n.ln() / 2.0 + LN_ROOT_TAU + series / n
}

/// `count · ln (count / mean) + mean - count`, for positive numbers. The mean is given as two factors, since it
/// may underflow, and `gap` is `mean - count`, which the caller can compute with less rounding.
pub(super) fn deviance(count: f64, [total, share]: [f64; 2], gap: f64) -> f64 {
    let relative = gap / count;
    if relative.abs() < 0.25 {
        // ln (1 + r) is 2 atanh (r / (2 + r)), whose first term cancels.
        let v = relative / (2.0 + relative);
        let series = (1..=9).rev().fold(0.0, |rest, k| v * v * (rest + 1.0 / f64::from(2 * k + 1)));
        return v * (gap - count * (2.0 * series));
    }
    let (mean, ratio) = (total * share, total * share / count);
    let is_in_range = mean.is_normal() && ratio.is_normal();
    gap - count * if is_in_range { ratio.ln() } else { total.ln() + share.ln() - count.ln() }
}

/// `ln (zᵃ exp(-z) / Γ(a + 1))` at `z = rate · x`, for positive numbers.
pub(crate) fn ln_gamma_term(a: f64, rate: f64, x: f64) -> f64 {
    -ln_remainder(a) - deviance(a, [rate, x], rate.mul_add(x, -a))
}

/// The two deviances of `xᵃ yᵇ` from its peak, where `x + y` is 1.
pub(super) fn beta_deviance(a: f64, b: f64, x: f64, y: f64) -> f64 {
    let gap = b * x - a * y;
    deviance(a, [a + b, x], gap) + deviance(b, [a + b, y], -gap)
}

fn ln_remainders(a: f64, b: f64) -> f64 {
    ln_remainder(a + b) - ln_remainder(a) - ln_remainder(b)
}

/// `ln (xᵃ (1 - x)ᵇ Γ(a + b + 1) / (Γ(a + 1) Γ(b + 1)))`, for positive `a` and `b`, and `0 < x < 1`.
pub(crate) fn ln_beta_term(a: f64, b: f64, x: f64) -> f64 {
    ln_remainders(a, b) - beta_deviance(a, b, x, 1.0 - x)
}

/// The logarithm of the number of ways to interleave `a` things with `b` others. Both are whole, unless they are large.
pub(crate) fn ln_ways(a: f64, b: f64) -> f64 {
    if a + b <= MODERATE {
        ln_factorial(a + b) - ln_factorial(a) - ln_factorial(b)
    } else if a == 0.0 || b == 0.0 {
        0.0
    } else {
        let (fewer, more) = (a.min(b), a.max(b));
        ln_remainders(a, b) + fewer * ((a + b).ln() - fewer.ln()) + more * (fewer / more).ln_1p()
    }
}

/// The logarithm of the Beta function.
pub(crate) fn ln_beta(a: f64, b: f64) -> f64 {
    if a + b <= MODERATE {
        libm::lgamma(a) + libm::lgamma(b) - libm::lgamma(a + b)
    } else {
        (a + b).ln() - a.ln() - b.ln() - ln_ways(a, b)
    }
}

/// `ln (Γ(a + step) / Γ(a))`, where both arguments are positive.
pub(crate) fn ln_gamma_ratio(a: f64, step: f64) -> f64 {
    let end = a + step;
    ln_remainder(end) - ln_remainder(a) + (a - 1.0) * (step / a).ln_1p() + step * (end.ln() - 1.0)
}

/// `ln (Γ(a + 2 step) Γ(a) / Γ(a + step)²)`, where all three arguments are positive.
pub(crate) fn ln_gamma_bend(a: f64, step: f64) -> f64 {
    let middle = a + step;
    if middle < 1e4 * step.abs().max(1.0) {
        return ln_gamma_ratio(middle, step) - ln_gamma_ratio(a, step);
    }
    // Taylor's series about the middle, with the derivatives of ln Γ from Stirling's.
    step * step / middle * (1.0 + (0.5 + (1.0 + step * step) / (6.0 * middle)) / middle)
}
