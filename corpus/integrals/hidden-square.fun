// The root is the absolute value of x + 1.
let x = sample (Normal(0.5, 1.0))
sqrt (x * x + 2.0 * x + 1.0) = x + 1.0

// expect P(true) ~ 0.9331927987311419 within 1e-10
