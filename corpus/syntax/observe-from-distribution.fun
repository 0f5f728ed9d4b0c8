// `observe M (D(...))` scores by the mass of M under D, as sampling and comparing would.
// A coin of bias p weighs 1/2 * p * p * 3 p^2 (1 - p).
let loaded = sample (Bernoulli(0.5))
let p = if loaded then 0.75 else 0.5
observe(sample (Bernoulli(p)))
observe true (Bernoulli(p))
observe 2 (Binomial(3, p))
loaded

// expect evidence = 339/2048
// expect P(false) = 32/113
// expect P(true) = 81/113
// expect no warning
