// Two values are equally likely, so the cdf at the first is 1/2.
sample (DiscreteUniform(2))

// expect P(0) = 1/2
