// It is 1 less the Gamma's Laplace transform at 1, which is 1.001 to the power of -1000.
let x = sample (Exponential(1.0))
let a = sample (Gamma(1000.0, 0.001))
a > x

// expect P(true) ~ 0.6319366957111825 within 1e-8
