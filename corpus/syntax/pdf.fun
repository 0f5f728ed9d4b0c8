// pdf gives the mass of each finite distribution, and is 0 off its support without losing mass.
// k weighs 1/4 times its Binomial(2, 0.5) mass, times the constant 3/4 * 1/5 * 3/4.
let k = sample (DiscreteUniform(4))
score (pdf (Binomial(2, 0.5)) k)
score (pdf (Bernoulli(0.25)) false)
score (pdf (DiscreteUniform(5)) k)
score (pdf (Categorical([| 1.0; 3.0 |])) 1)
k

// expect evidence = 9/320
// expect P(0) = 1/4
// expect P(1) = 1/2
// expect P(2) = 1/4
// expect no warning
