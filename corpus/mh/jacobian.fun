// An observed real becomes a score, divided by the slope: 1/3 against 1.
let steep = sample (Bernoulli(0.5))
let u = sample (Uniform(0.0, 1.0))
observe ((if steep then 3.0 else 1.0) * u - 0.5)
steep

// run --engine mh --samples 20000
// expect P(steep = true) ~ 0.25 within 0.02
