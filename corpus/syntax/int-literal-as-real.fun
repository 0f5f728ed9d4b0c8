// An int literal stands for a real beside an operator, as a parameter and under score.
// x is 3 or 4.5 in the two runs of four that pass, and each is scored by 3.
let x = 1.5 * float (sample (DiscreteUniform(4)))
observe (x >= 2)
observe (sample (Bernoulli(1)))
score 3
2 * x + 1

// expect evidence = 3/2
// expect P(7.0) = 1/2
// expect P(10.0) = 1/2
// expect no warning
