// An Exponential(1) passes 800 with probability e^-800, which 1.0 - cdf would round to 0.
let below = cdf (Exponential(1.0)) 800.0
score (1.0 - below)

// expect log-evidence ~ -800.0 within 1e-9
