// exp(-x) times a peak of variance 5e-7 at 300 is that peak moved down by its variance.
let x = sample (Exponential(1.0))
score (exp (-(x - 300.0) * (x - 300.0) * 1e6))
x

// expect log-evidence ~ -306.33539008606 within 1e-9
// expect mean(x) ~ 299.9999995 within 1e-9
// expect variance(x) ~ 5.0e-7 within 1e-14
