// The least value depends on a sample that is summed out. The mean is by mpmath's quadrature.
let least = if sample (Bernoulli(0.5)) then 0.5 else 2.0
let x = sample (Pareto(3.0, least))
observe 1.0 (Normal(x, 1.0))
x

// run --engine nuts --samples 4000
// expect mean(x) ~ 1.1112 within 0.08
