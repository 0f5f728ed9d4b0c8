// The length of an array may not depend on a sample.
// The range ends at n, which is drawn on the line before.
let n = sample (DiscreteUniform(3))
let counts = [| 1 .. n |]
Array.sum counts

// expect error type at line 4
