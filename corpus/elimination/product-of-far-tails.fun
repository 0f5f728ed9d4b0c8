// Each density is exp (-5000) / √(2π), far below the doubles. Their product has the logarithm -10000 - ln 2π, and the
// quotient beside it is exp (-1/2 (101² - 100²)).
let far = pdf (Gaussian(0.0, 1.0)) 100.0
score (far * pdf (Gaussian(0.0, 1.0)) (-100.0))
score (pdf (Gaussian(0.0, 1.0)) 101.0 / far)
sample (Bernoulli(0.5))

// run --engine exact
// expect log-evidence ~ -10102.3378770664 within 1e-8
