// The count has mass 1 / ((n + 1) (n + 2)), whose even terms add up to ln 2.
let p = sample (Uniform(0.0, 1.0))
let n = sample (Geometric(p))
observe (n % 2 = 0)
p

// expect evidence ~ 0.6931471805599453 within 1e-10
// expect mean(p) ~ 0.5573049591110366 within 1e-10
