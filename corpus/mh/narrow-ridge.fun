// The two are tied to within 0.01, so steps must follow their covariance. x - y has variance 2.
let x = sample (Gaussian(0.0, 1.0))
let y = sample (Gaussian(0.0, 1.0))
observe (x - y) (Normal(1.0, 0.01))
x

// run --engine mh --samples 20000
// expect mean(x) ~ 0.49997500124994 within 0.04
// expect variance(x) ~ 0.50002499875006 within 0.04
// expect no warning
