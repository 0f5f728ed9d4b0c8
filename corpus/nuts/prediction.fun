// Nothing weighs the new count, so it is drawn forward. The rate is Gamma(9, rate 2).
let rate = sample (Gamma(2.0, 1.0))
observe 7 (Poisson(rate))
let next = sample (Poisson(rate))
next

// run --engine nuts
// expect mean(next) ~ 4.5 within 0.1
// expect variance(next) ~ 6.75 within 0.4
// expect no warning
