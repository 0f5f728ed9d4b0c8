// Nothing reads the score, yet every return waits for it, and the kernel multiplies by it.
let unused = score 3.0
sample (Bernoulli(0.5))

// run --engine events
// expect evidence = 3
// expect P(true) = 1/2
