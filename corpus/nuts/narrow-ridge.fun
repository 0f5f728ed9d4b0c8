// Neither is Gaussian, so both must move, along a ridge a thousandth wide. Across it, `x` is Gamma(3, rate 2).
let x = sample (Gamma(2.0, 1.0))
let y = sample (Gamma(2.0, 1.0))
observe 0.0 (Normal(log x - log y, 0.001))
score (1.0 / y)
x

// run --engine nuts
// expect mean(x) ~ 1.5 within 0.04
// expect variance(x) ~ 0.75 within 0.07
// expect no warning
