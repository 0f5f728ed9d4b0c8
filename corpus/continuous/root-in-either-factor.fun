// u · y is 0 where y is, although the later sample u is never 0. The density is φ(0) / u.
let y = sample (Gaussian(0.0, 1.0))
let u = sample (Uniform(1.0, 2.0))
observe (u * y)
u

// expect evidence ~ 0.27652571686641 within 1e-9
// expect mean(u) ~ 1.442695040889 within 1e-9
