// It is 1 less the Gamma's Laplace transform at 1, which is 1.0002 to the power of -5000.
let x = sample (Exponential(1.0))
let a = sample (Gamma(5000.0, 0.0002))
a > x

// run --engine oracle
// expect P(true) ~ 0.63208377394976 within 1e-9
