//! The inverse of the standard Gaussian's distribution function.

use super::special::{LN_ROOT_TAU, phi};

/// The `z` at which `Φ(z)` is `p`, for a normal double `p` below 1.
pub(crate) fn probit(p: f64) -> f64 {
    if p >= 0.5 {
        return if p == 0.5 { 0.0 } else { -probit(1.0 - p) };
    }
    // Hastings's approximation is within 3e-3, and each of Halley's steps triples the digits.
    let t = (-2.0 * p.ln()).sqrt();
    let start = (2.30753 + 0.27061 * t) / (1.0 + t * (0.99229 + 0.04481 * t)) - t;
    (0..2).fold(start, |z, _| {
        let step = (phi(z) - p) * (z * z / 2.0 + LN_ROOT_TAU).exp();
        z - step / (1.0 + z * step / 2.0)
    })
}
