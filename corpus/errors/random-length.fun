// A length that depends on a sample needs a greatest value.
let n = sample (Poisson(3.0))
let counts = [| 1 .. n |]
Array.sum counts

// expect error type at line 3
