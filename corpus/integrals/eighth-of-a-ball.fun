// Its volume is π/6, and its centre of mass lies at 3/8.
let u = sample (Uniform(0.0, 1.0))
let v = sample (Uniform(0.0, 1.0))
let w = sample (Uniform(0.0, 1.0))
observe (u * u + v * v + w * w < 1.0)
u

// expect evidence ~ 0.5235987755983 within 1e-9
// expect mean(u) ~ 0.375 within 1e-9
