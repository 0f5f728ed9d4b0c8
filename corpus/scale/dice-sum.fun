// The first of n dice, given that their sum is high.
// The expected figures were computed by a program written for this model alone.
data n : int
let dice = [| for i in 1 .. n -> sample (DiscreteUniform(6)) + 1 |]
observe (Array.sum dice > 4 * n)
dice.[0]

// run --engine exact --data n=200
// expect log-evidence ~ -11.1248483997 within 1e-6
// expect P(1) ~ 0.0995127690398 within 1e-10
// expect P(6) ~ 0.251369778986 within 1e-10
