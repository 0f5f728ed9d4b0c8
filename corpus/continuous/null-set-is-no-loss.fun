// A divisor that is 0 with probability 0 loses nothing, and neither does a mixture of probabilities.
let u = sample (Uniform(0.0, 1.0))
let v = sample (Uniform(0.0, 1.0))
observe (u / (u + v) < 0.5)
sample (Bernoulli(0.1 * u + 0.9 * (1.0 - u) * v))

// expect evidence ~ 0.5 within 1e-9
// expect P(true) ~ 0.40833333333333 within 1e-9
// expect no warning
