// The sum over k of P(k) Φ(-k).
let k = sample (Poisson(1.0))
let x = sample (Gaussian(0.0, 1.0))
observe (x > float k)
x

// expect evidence ~ 0.24657363262292 within 1e-9
