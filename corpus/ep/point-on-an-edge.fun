// The observed point is the last one of its branch, and a message of any width would put half of it in the other.
let a = sample (Gaussian(0.0, 1.0))
if a > 1.0 then () else observe (a - 1.0)

// run --engine ep
// expect error unsupported at line 3
