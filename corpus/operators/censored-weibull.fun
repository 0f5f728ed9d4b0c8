// One death at 2 and one survivor at 3, with the hazard `rate · t²`. A Gamma(1, 1) becomes a Gamma(2, 14).
let rate = sample (Exponential(1.0))
let scale = rate ** -0.5
observe 2.0 (Weibull(2.0, scale))
score (1.0 - cdf (Weibull(2.0, scale)) 3.0)
rate

// expect mean(rate) ~ 0.142857142857 within 1e-9
// expect evidence ~ 0.020408163265 within 1e-9
