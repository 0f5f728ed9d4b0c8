// A chain of n dependent coins.
// After many steps the chain is at its stationary distribution, 0.002 / (0.002 + 0.001).
data n : int
let step x i = sample (Bernoulli(if x then 0.999 else 0.002))
Array.fold step (sample (Bernoulli(0.1))) [| 1 .. n |]

// run --engine exact --data n=10000
// expect log-evidence ~ 0.0 within 1e-6
// expect P(true) ~ 0.666666666667 within 1e-10
