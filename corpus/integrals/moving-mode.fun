// The mass of `x` lies 0.61 / sqrt v deviations from the threshold, which is far out where `v` is small.
// The figure is mpmath's integral of Phi(0.61 / sqrt v) times the density of `v`.
let v = sample (Beta(0.5, 1.0))
let x = sample (Gaussian(0.0, v))
observe (x < 0.61)
exp (-x * x)

// expect evidence ~ 0.885091904178598 within 1e-8
