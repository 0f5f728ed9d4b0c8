// Gamma(3, scale 2) and counts of 4 and 1 in times 1 and 1/2 give Gamma(8, rate 2).
let rate = sample (Gamma(3.0, 2.0))
observe (sample (Poisson(rate)) = 4)
observe 1 (Poisson(0.5 * rate))
let next = sample (Poisson(rate))
rate, next

// run --engine ep
// expect mean(rate) ~ 4.0 within 1e-9
// expect variance(rate) ~ 2.0 within 1e-9
// expect P(next = 0) ~ 0.039018442310623 within 1e-9
// expect evidence ~ 0.025634765625 within 1e-9
