// The counts 1 and 2 have the masses 1/2 and 1/4.
float (sample (Binomial(2, 0.5))) >= 0.5

// expect P(true) = 3/4
