// A logistic step of width 1e-6, next to where the range is cut in half.
let u = sample (Uniform(0.0, 1.0))
score (1.0 / (1.0 + exp (1000000.0 * (u - 0.5001))))
u

// expect evidence ~ 0.5001 within 1e-10
