// The product is 0 just where the count is.
let n = sample (Poisson(0.1))
float n * sample (Gamma(2.0, 100.0))

// expect P(result = 0.0) ~ 0.9048374180359596 within 1e-12
