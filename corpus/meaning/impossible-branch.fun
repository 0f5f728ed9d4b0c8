// A branch of probability zero loses nothing, and parameters at the edge of their range are valid.
// The coin is never true, and the three draws are certain to be 3, 0 and 0.
if sample (Bernoulli(0.0)) then 1 / 0
else sample (Binomial(3, 1.0)) + sample (Binomial(0, 0.5)) + sample (DiscreteUniform(1))

// expect evidence = 1
// expect P(3) = 1
// expect no warning
