// With no trials the count is 0.
sample (Binomial(0, 0.0))

// expect P(0) = 1
