let n = sample (Poisson(5.0))
observe 2 (Binomial(n, 0.5))
n

// run --engine nuts
// expect error unsupported
