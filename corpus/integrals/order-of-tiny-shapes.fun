// By symmetry it is even odds, though both samples are mostly below 1e-300.
let a = sample (Gamma(0.001, 1.0))
let b = sample (Gamma(0.001, 1.0))
a < b

// expect P(true) ~ 0.5 within 1e-6
