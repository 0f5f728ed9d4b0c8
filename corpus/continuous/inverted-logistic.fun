// The root is ln (7/3), where the slope is 0.7 · 0.3.
let x = sample (Gaussian(0.0, 1.0))
observe (1.0 / (1.0 + exp (-x)) = 0.7)
x

// expect evidence ~ 1.3267765886359 within 1e-9
// expect mean(x) ~ 0.8472978603872 within 1e-9
