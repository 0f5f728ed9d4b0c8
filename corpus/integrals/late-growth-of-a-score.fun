// The evidence is infinite, since the score outgrows the tail of x wherever y is past 1e15. That is seen but not proved.
let x = sample (Gamma(2.0, 1.0))
let y = sample (Gamma(2.0, 1.0))
score (1.0 + exp (1e-15 * x * y))
x

// run --engine oracle
// expect error limit
