// A soft observation. With y integrated out, x has weight N(0; x, 2² + 0.01²) on (0, 1).
let x = sample (Uniform(0.0, 1.0))
let y = sample (Normal(x, 2.0))
observe y (Normal(0.0, 0.01))
x

// expect evidence ~ 0.19146026090354 within 1e-9
// expect mean(x) ~ 0.48967278308365 within 1e-9
