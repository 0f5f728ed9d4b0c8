// Three tenths are 0.3, though not in doubles.
let n = sample (DiscreteUniform(4))
0.1 * float n = 0.3

// expect P(true) = 1/4
