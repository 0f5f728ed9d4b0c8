// An observation that fixes a sample makes it a constant, with the Jacobian.
let x = sample (Gaussian(1.0, 2.0))
observe (4.0 * x - 2.0)
let y = sample (Gaussian(x, 1.0))
x, y

// run --engine ep
// expect evidence ~ 0.066250883086007 within 1e-9
// expect variance(x) ~ 0.0 within 1e-9
// expect variance(y) ~ 1.0 within 1e-9
