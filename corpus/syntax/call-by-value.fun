// Arguments are evaluated once, and a function sees the names of its definition.
// The argument is 1 or 2; doubling it and adding 10 and 100 gives 112 or 114.
let offset = 10
let twice x = x + x + offset
let offset = 100
let x = 1
twice (sample (DiscreteUniform(2)) + x) + offset

// expect P(112) = 1/2
// expect P(114) = 1/2
