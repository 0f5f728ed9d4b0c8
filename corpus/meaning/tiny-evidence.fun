// Evidence far below the smallest double.
// true weighs 0.3 * 0.2^1000 * 0.4^1001, and false weighs 0.7 * 0.2^1001 * 0.4^1000.
let left = sample (Bernoulli(0.3))
for i in 1 .. 2001 do
    observe (sample (Bernoulli(if left = (i % 2 = 0) then 0.2 else 0.4)))
left

// expect log-evidence ~ -2527.07571796 within 1e-6
// expect P(true) = 6/13
