// In doubles 0.29 * 100.0 falls just short of 29.
let n = sample (DiscreteUniform(2))
floor (0.29 * (100.0 + float n))

// run --engine mh --samples 400
// expect P(29.0) ~ 1.0 within 0.05
