// The cube wins only beyond 500 standard deviations.
let x = sample (Normal(0.0, 1.0))
score (exp (0.001 * x * x * x))
x

// expect error undefined
