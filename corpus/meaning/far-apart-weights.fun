// One state falls behind the other by far more than the range of a double, and then catches up.
// Both end with the factor 0.001^400, times 1 for `slow` and 3/4 for the other.
let slow = sample (Bernoulli(0.5))
for i in 1 .. 400 do score (if slow then 0.001 else 1.0)
let noise = sample (Bernoulli(0.5))
score (if slow || noise then 1.0 else 0.5)
for i in 1 .. 400 do score (if slow then 1.0 else 0.001)
slow

// run --float
// expect log-evidence ~ -2763.2356429854794 within 1e-9
// expect P(true) ~ 0.5714285714285714 within 1e-12
