// A reading a million deviations beyond the support. The distance u from the upper end has the weight
// exp (-λ²/2 - λu - u²/2) for λ = 999998, so to twelve digits it is an exponential with that rate.
let a = sample (Uniform(0.0, 2.0))
observe 1000000.0 (Gaussian(a, 1.0))
a

// run --engine ep
// expect mean(a) ~ 1.999998999998 within 1e-11
// expect variance(a) ~ 1.000004e-12 within 1e-17
// expect log-evidence ~ -499998000017.42759 within 2e-4
// expect no warning
