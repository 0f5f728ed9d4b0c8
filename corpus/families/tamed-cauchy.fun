// The sum of two Cauchys is one of scale 2. Given it, each has the variance 1 + (sum / 2)².
let x = sample (Cauchy(0.0, 1.0))
observe 1.0 (Cauchy(x, 1.0))
x

// expect evidence ~ 0.1273239544735 within 1e-9
// expect mean(x) ~ 0.5 within 1e-9
// expect variance(x) ~ 1.25 within 1e-9
