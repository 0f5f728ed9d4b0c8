// The floor holds a hundredth of the mass and most of the variance, but a chain finds it once in 200,000 sweeps.
let rate = sample (Uniform(0.0, 100000.0))
score (pdf (Poisson(rate)) 200 + 1e-7)
rate

// run --engine mh
// expect warning not-converged
