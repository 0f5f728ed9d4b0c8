// A type error counts even in a branch that never runs.
// + takes two numbers, and false is not one.
let n = sample (DiscreteUniform(6))
if true then n
else n + false

// expect error type at line 5
