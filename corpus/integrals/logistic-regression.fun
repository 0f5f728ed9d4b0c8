// The figures are from a grid of 3,601 squared points in numpy.
let a = sample (Normal(0.0, 5.0))
let b = sample (Normal(0.0, 5.0))
let rows = [| (0.32, false); (-2.47, false); (0.93, true); (-1.12, true); (-4.92, false); (-0.43, false); (-1.96, false); (-1.04, false) |]
for (x, y) in rows do observe y (Bernoulli(1.0 / (1.0 + exp (-(a + b * x)))))
b

// run --engine oracle
// expect evidence ~ 0.0010243414926371 within 1e-10
// expect mean(b) ~ 1.5271473381537 within 1e-7
