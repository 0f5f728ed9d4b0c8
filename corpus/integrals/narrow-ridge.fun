// The ridge adds 10 sqrt (pi) / 10000 to a background of 5/4.
let x = sample (Uniform(0.0, 1.0))
let y = sample (Uniform(0.0, 1.0))
score (1.0 + x * y + 10.0 * exp (-1e8 * (x - 0.3 - 0.01 * y) * (x - 0.3 - 0.01 * y)))
x

// expect evidence ~ 1.251772453850906 within 1e-9
