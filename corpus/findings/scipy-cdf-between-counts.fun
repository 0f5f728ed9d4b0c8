// The cdf is 1/2 all the way from 0 to 1.
sample (Binomial(1, 0.5))

// expect P(0) = 1/2
