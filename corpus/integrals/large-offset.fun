// A half-Gaussian, moved to where doubles are 0.125 apart.
let t = sample (Normal(1e15, 1.0))
observe (t > 1e15)
t - 1e15

// expect mean(result) ~ 0.7978845608028654 within 1e-10
// expect variance(result) ~ 0.3633802276324187 within 1e-10
