// The bump adds 1e6 √(π / 1e8) N(3; 0, 1 + 5e-9), and no slope leads to it.
let x = sample (Gaussian(0.0, 1.0))
score (1.0 + 1e6 * exp (-1e8 * (x - 3.0) * (x - 3.0)))
x

// expect evidence ~ 1.7855246941474 within 1e-10
