// The terms (e/2)ᵏ grow.
let k = sample (Geometric(0.5))
score (exp (float k))
k

// expect error undefined at line 3
