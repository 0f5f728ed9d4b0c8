// A run that divides by zero is not valid.
// Three of the four divisors are left, and give 6, 3 and 2.
let d = sample (DiscreteUniform(4))
6 / d

// expect evidence = 3/4
// expect P(2) = 1/3
// expect P(3) = 1/3
// expect P(6) = 1/3
// expect warning lost-mass
