// `max x 0` has an atom at 0, so observing it keeps the negative half of x.
let x = sample (Gaussian(0.0, 1.0))
observe (max x 0.0)
x

// expect evidence ~ 0.5 within 1e-9
// expect mean(x) ~ -0.79788456080287 within 1e-9
// expect variance(x) ~ 0.36338022763242 within 1e-9
