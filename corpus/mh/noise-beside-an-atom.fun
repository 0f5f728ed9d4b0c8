// Where the branch gives 0, the noise alone meets the observation. The densities at 1 are those of variances 2 and 1:
// 0.219696 and 0.241971.
let noise = sample (Gaussian(0.0, 1.0))
let is_on = sample (Bernoulli(0.5))
observe (noise + (if is_on then sample (Gaussian(0.0, 1.0)) else 0.0) = 1.0)
is_on

// run --engine mh
// expect P(is_on = true) ~ 0.475875 within 0.012
// expect no warning
