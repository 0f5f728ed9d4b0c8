// One value of three divides by zero.
let k = sample (DiscreteUniform(3))
6 / k

// run --engine ep
// expect evidence ~ 0.66666666666667 within 1e-9
// expect P(result = 3) ~ 0.5 within 1e-9
// expect warning lost-mass
