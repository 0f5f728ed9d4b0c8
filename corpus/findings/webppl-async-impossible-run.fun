// Only the rare side is left.
let coin = sample (Bernoulli(0.06))
observe coin
coin

// expect P(true) = 1
