// Given x, the mean is 1 / (1 - 0.0005 x) up to x = 2000, and infinite beyond.
let x = sample (Exponential(1.0))
let y = sample (Exponential(1.0))
exp (0.0005 * x * y)

// run --engine oracle
// expect no mean(result)
// expect no variance(result)
