// A cubic has its roots found by bisection. Each weighs φ(r) / |3r² - 1|.
let x = sample (Gaussian(0.0, 1.0))
observe (x * x * x - x - 0.1)
x

// expect evidence ~ 0.66193526742513 within 1e-9
// expect mean(x) ~ -0.11955226471388 within 1e-9
