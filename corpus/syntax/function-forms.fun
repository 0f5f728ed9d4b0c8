// Curried, unit and tupled parameters; each call samples afresh.
// The result is ten times one fair bit plus another, less 2.
let bit () = sample (DiscreteUniform(2))
let digits tens ones = 10 * tens + ones
let difference (a, b) = a - b
difference (digits (bit ()) (bit()), 2)

// expect evidence = 1
// expect P(-2) = 1/4
// expect P(-1) = 1/4
// expect P(8) = 1/4
// expect P(9) = 1/4
// expect no warning
