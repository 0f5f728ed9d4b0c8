// An observed equality of tuples goes component by component, each at its own type.
// The int, the bool and the real pass with probability 1/2, 1/4 and 1/3.
let n = sample (DiscreteUniform(4))
let flag = sample (Bernoulli(0.25))
let x = float (sample (DiscreteUniform(3))) / 2.0
observe ((n % 2, flag, x) = (1, true, 0.5))
n

// expect evidence = 1/24
// expect P(1) = 1/2
// expect P(3) = 1/2
// expect no warning
