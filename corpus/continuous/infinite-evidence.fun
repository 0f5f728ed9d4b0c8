// The integral of 1 / u diverges.
let u = sample (Uniform(0.0, 1.0))
score (1.0 / u)
u

// expect error undefined at line 3
