// The odds are those of N(1; 0, 2) to N(1; 0, 1). Where the effect exists, its mean is 1/2.
let exists = sample (Bernoulli(0.5))
let effect = if exists then sample (Normal(0.0, 1.0)) else 0.0
observe 1.0 (Normal(effect, 1.0))
exists, effect

// run --engine nuts
// expect P(exists = true) ~ 0.475875 within 0.02
// expect mean(effect) ~ 0.237938 within 0.025
// expect no warning
