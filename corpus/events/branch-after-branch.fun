// The last sample is copied for each way that the first conditional returns.
// True has 1/2 · 1/2 · 1/2 + 1/2 · 1/4 · 1/2 + (1/4 + 3/8) · 1/10.
let a = if sample (Bernoulli(0.5)) then sample (Bernoulli(0.5)) else sample (Bernoulli(0.25))
sample (Bernoulli(if a then 0.5 else 0.1))

// run --engine events
// expect P(true) = 1/4
