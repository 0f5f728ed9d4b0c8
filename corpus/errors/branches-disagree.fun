// Both branches of a conditional have one type.
// One is an int here, and the other a bool.
let n = sample (DiscreteUniform(3))
if n > 0 then n else false

// expect error type at line 4
