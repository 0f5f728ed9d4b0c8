// The cut-off is relative to the evidence, which here is near 1e-283.
let k = sample (Poisson(3.0))
observe (k > 200)
k

// expect log-evidence ~ -650.69926032471 within 1e-9
// expect P(k = 201) ~ 0.98514961743814 within 1e-9
