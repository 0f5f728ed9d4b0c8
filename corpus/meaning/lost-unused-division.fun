// A remainder or a real quotient by zero loses the run, though nothing uses the result.
// The remainder takes d = 0 and the quotient takes d = 1.
let d = sample (DiscreteUniform(4))
let remainder = 7 % d
let quotient = 1.0 / float (d - 1)
d

// expect evidence = 1/2
// expect P(2) = 1/2
// expect P(3) = 1/2
// expect warning lost-mass
