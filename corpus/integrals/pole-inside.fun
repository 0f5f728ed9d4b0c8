// ∫ |u - 0.3|^(-1/2) du = 2 (√0.3 + √0.7).
let u = sample (Uniform(0.0, 1.0))
score (1.0 / sqrt (abs (u - 0.3)))
u

// expect evidence ~ 2.7687651680785 within 1e-9
