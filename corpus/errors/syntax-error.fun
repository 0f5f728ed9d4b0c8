// A missing operand.
// The closing bracket stands where the right operand of + should be.
let n = sample (DiscreteUniform(6))
let m = (n + )
m

// expect error syntax at line 4
