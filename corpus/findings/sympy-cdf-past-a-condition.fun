// No mass is left above 1. The mean is (1 - 2/e) / (1 - 1/e).
let x = sample (Exponential(1.0))
observe (x <= 1.0)
x

// expect mean(x) ~ 0.4180232931 within 1e-9
