// A hundred thousand deviations out, the variance is still 1 / z².
let x = sample (Gaussian(0.0, 1.0))
observe (x > 1e5)
x

// run --engine ep
// expect mean(x) ~ 100000.00001 within 1e-8
// expect variance(x) ~ 1.0e-10 within 1e-15
