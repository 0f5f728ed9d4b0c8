// The index is weighed by each element's density at 1.5, which are as exp(-1.125), exp(-0.125) and exp(-0.125).
// The first element is 1.5 with probability p = 1 / (1 + 2e), and otherwise keeps its prior, so its mean is 1.5 p.
let xs = [| for i in 0 .. 2 -> sample (Gaussian(float i, 1.0)) |]
let k = sample (DiscreteUniform(3))
observe (xs.[k] = 1.5)
let first = xs.[0]
k, first

// run --engine mh
// expect P(k = 0) ~ 0.155362 within 0.008
// expect mean(first) ~ 0.233044 within 0.025
// expect no warning
