// Each arm fixes the sample at a point far from 0. The arms weigh φ(0.4) / 5 and φ(1) / 5, so the odds are exp 0.42.
let height = sample (Normal(170.0, 5.0))
let first = sample (Bernoulli(0.5))
if first then observe (height - 172.0) else observe (height - 165.0)
first

// run --engine ep
// expect P(first = true) ~ 0.60348324986473 within 1e-5
// expect evidence ~ 0.06102408648225 within 1e-6
// expect no warning
