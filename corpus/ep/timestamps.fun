// A belief that is narrow and far from 0, under a vague prior. The second reading is 1 after the first, with the
// variance 1 + 1 or 1 + 9, so the odds are √5 · exp (1/20 − 1/4).
let sharp = sample (Bernoulli(0.5))
let time = sample (Gaussian(0.0, 1e20))
observe 1700000000.0 (Gaussian(time, 1.0))
if sharp then observe 1700000001.0 (Gaussian(time, 1.0)) else observe 1700000001.0 (Gaussian(time, 9.0))
sharp

// run --engine ep
// expect P(sharp = true) ~ 0.6467351855 within 1e-6
// expect no warning
