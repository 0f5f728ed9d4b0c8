// The odds of the cause are 1/2 × 1/8 to 1/2 × 7/8.
let cause = sample (Bernoulli(0.5))
observe (sample (Bernoulli(if cause then 0.125 else 0.875)))
cause

// expect P(true) = 1/8
