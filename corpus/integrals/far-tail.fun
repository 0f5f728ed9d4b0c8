// A Gaussian beyond 40 deviations, whose mass no double can hold.
let x = sample (Gaussian(0.0, 1.0))
observe (x > 40.0)
x

// expect log-evidence ~ -804.60844201375 within 1e-9
// expect mean(x) ~ 40.024968847207 within 1e-9
// expect variance(x) ~ 0.00062266837859139 within 1e-12
