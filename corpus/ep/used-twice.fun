// `x + x` is 2x, and `x - x` is 0, so the observation says that x is near 3/2.
let x = sample (Gaussian(1.0, 2.0))
observe (sample (Gaussian(x + x + (x - x), 1.0)) = 3.0)
x

// run --engine ep
// expect mean(x) ~ 1.4444444444444 within 1e-9
// expect variance(x) ~ 0.22222222222222 within 1e-9
// expect evidence ~ 0.125794409231 within 1e-9
