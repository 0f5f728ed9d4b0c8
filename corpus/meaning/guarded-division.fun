// A division that no run reaches with a zero divisor loses nothing.
// Each of the four values of d gives its own result.
let d = sample (DiscreteUniform(4))
if d = 0 then -1 else 6 / d

// expect evidence = 1
// expect P(-1) = 1/4
// expect P(2) = 1/4
// expect P(3) = 1/4
// expect P(6) = 1/4
// expect no warning
