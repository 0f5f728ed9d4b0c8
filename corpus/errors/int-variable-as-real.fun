// Only an int literal stands for a real; a variable needs `float`.
// n is an int, and the other factor is a real.
let n = sample (DiscreteUniform(3))
let p = 0.25 * n
sample (Bernoulli(p))

// expect error type at line 4
