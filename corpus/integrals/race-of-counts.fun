// The sum over a of P(a) P(b > a).
let a, b = sample (Poisson(3.0)), sample (Poisson(4.0))
observe (a < b)
a

// expect evidence ~ 0.57309244353933 within 1e-11
