// A real with an atom at zero is observed by restriction, with no Jacobian.
// The product vanishes at two of the five values, and its slope there plays no part.
let n = sample (DiscreteUniform(5))
let x = float n / 2.0
observe (10.0 * (x - 0.5) * (x - 1.0))
n

// expect evidence = 2/5
// expect P(1) = 1/2
// expect P(2) = 1/2
// expect no warning
