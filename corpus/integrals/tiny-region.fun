// A disc of radius 1e-4 has about its area times the density at its centre.
let x = sample (Gaussian(0.0, 1.0))
let y = sample (Gaussian(0.0, 1.0))
observe ((x - 2.0) * (x - 2.0) + (y - 1.0) * (y - 1.0) < 1e-8)
x

// expect log-evidence ~ -21.613827924512 within 1e-7
