// `abs x < c` is one factor, so it is exact.
let x = sample (Gaussian(1.0, 2.0))
observe (abs x < 0.5)
x

// run --engine ep
// expect evidence ~ 0.21741462174264 within 1e-9
// expect mean(x) ~ 0.040811844120995 within 1e-9
