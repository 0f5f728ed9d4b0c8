// The inner branch reads what the outer one has tested. With both, one or neither coin, of masses 0.1, 0.45 and 0.45,
// the level has the mean 3, 1 or 0.
let a = sample (Bernoulli(0.4))
let b = sample (Bernoulli(0.25))
let level = if a && b then sample (Gaussian(3.0, 1.0)) else sample (Gaussian((if a || b then 1.0 else 0.0), 1.0))
level

// run --engine ep
// expect mean(level) ~ 0.75 within 1e-8
// expect variance(level) ~ 1.7875 within 1e-8
