// Where k is 0 there is no root. Any other k weighs φ(1/k) / k.
let k = sample (Poisson(1.0))
let x = sample (Gaussian(0.0, 1.0))
observe (float k * x - 1.0)
k

// expect evidence ~ 0.13086794226247 within 1e-9
// expect P(k = 1) ~ 0.68019755928782 within 1e-9
