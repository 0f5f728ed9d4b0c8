// The alarm is rare, but once it is heard the odds of its cause are 1/4 × 7/8 to 3/4 × 1/8.
let cause = sample (Bernoulli(0.25))
observe (sample (Bernoulli(if cause then 0.875 else 0.125)))
cause

// expect P(true) = 7/10
