// Only the count 2 is above the bound.
min (float (sample (Binomial(2, 0.5)))) 1.5

// expect P(1.5) = 1/4
