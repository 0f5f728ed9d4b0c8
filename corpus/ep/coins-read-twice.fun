// The observation is a || b, which has the mass 1 - 0.6 * 0.75.
let a = sample (Bernoulli(0.4))
let b = sample (Bernoulli(0.25))
observe (if a && b then true else a || b)
a, b

// run --engine ep
// expect evidence ~ 0.55 within 1e-9
// expect P(a = true) ~ 0.727272727273 within 1e-9
