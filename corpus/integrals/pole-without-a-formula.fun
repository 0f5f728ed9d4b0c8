// The weight is infinite at the root of exp x = 3x, which is known only by an enclosure. The figures are from mpmath.
let x = sample (Uniform(0.0, 1.0))
score (1.0 / sqrt (abs (exp x - 3.0 * x)))
x

// run --engine oracle
// expect evidence ~ 2.61120554254729 within 1e-9
// expect mean(x) ~ 0.578491603781053 within 1e-9
