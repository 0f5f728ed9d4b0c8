// A sample is fixed in the branch that observes it, and free in the other. They weigh N(1) and 1.
let x = sample (Gaussian(0.0, 1.0))
let seen = sample (Bernoulli(0.5))
if seen then observe (x - 1.0)
seen, x

// run --engine mh --samples 20000
// expect P(seen = true) ~ 0.19482804203201 within 0.02
// expect mean(x) ~ 0.19482804203201 within 0.04
