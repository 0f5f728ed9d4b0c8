//! Bisection on the order of the doubles, which finds a point of any size in 64 steps.

/// The position of a double among all of them.
fn rank(x: f64) -> i64 {
    let size = x.abs().to_bits() as i64;
    if x < 0.0 { -size } else { size }
}

/// The double that has as many others between it and `low` as between it and `high`.
pub(crate) fn middle_double(low: f64, high: f64) -> f64 {
    let middle = rank(low).midpoint(rank(high));
    f64::from_bits(middle.unsigned_abs()).copysign(middle as f64)
}

/// The least double that passes a test, which must hold from some point on. It is infinite if no finite one does.
pub(crate) fn least_double(passes: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
    loop {
        match middle_double(low, high) {
            middle if middle == low || middle == high => return high,
            middle if passes(middle) => high = middle,
            middle => low = middle,
        }
    }
}
