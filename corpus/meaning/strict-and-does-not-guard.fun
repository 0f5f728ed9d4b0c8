// && evaluates its right operand even when the left is false, so it cannot guard a division.
// d = 0 is lost; of the other three divisors, 1 and 2 give a quotient above 2.
let d = sample (DiscreteUniform(4))
d <> 0 && 6 / d > 2

// expect evidence = 3/4
// expect P(false) = 1/3
// expect P(true) = 2/3
// expect warning lost-mass
