// Integrating x out leaves Φ(1000 e), which climbs within a thousandth of the end of the range.
let x = sample (Gaussian(0.0, 1.0))
let e = sample (Exponential(1.0))
x < 1000.0 * e

// expect P(true) ~ 0.99960130758668 within 1e-10
