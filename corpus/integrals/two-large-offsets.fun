// The difference of two half-Gaussians has mean -sqrt (2 / pi) and variance 5 (1 - 2 / pi).
let a = sample (Normal(1.7e9, 1.0))
let b = sample (Normal(1.7e9, 2.0))
observe (a > 1.7e9)
observe (b > 1.7e9)
a - b

// expect mean(result) ~ -0.7978845608028654 within 1e-10
// expect variance(result) ~ 1.816901138162093 within 1e-9
