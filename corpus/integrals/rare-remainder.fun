// Ninety-nine terms are 0 before the first that counts.
let k = sample (Poisson(3.0))
observe (k % 100 = 99)
k

// expect log-evidence ~ -253.37158879143 within 1e-9
// expect mean(k) ~ 99.0 within 1e-9
