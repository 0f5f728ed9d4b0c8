// The evidence is 2e-400 / 2 + 1e-400 / 2, which no double holds.
let c = sample (Bernoulli(0.5))
observe (sample (Bernoulli(if c then 2e-400 else 1e-400)))
c

// expect P(true) = 2/3
