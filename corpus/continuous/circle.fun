// x² + y² is exponential with mean 2, and on the circle x is the cosine of a uniform angle.
let x = sample (Gaussian(0.0, 1.0))
let y = sample (Gaussian(0.0, 1.0))
observe (x * x + y * y - 1.0)
x

// expect evidence ~ 0.30326532985632 within 1e-9
// expect variance(x) ~ 0.5 within 1e-9
