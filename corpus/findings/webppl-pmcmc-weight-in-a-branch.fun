// The odds are 1/2 × 1/4 to 1/2.
let coin = sample (Bernoulli(0.5))
if coin then score 0.25
coin

// expect P(true) = 1/5
