// Of the 120 ways to take 7 of 10, where 8 are marked, 56 take 5 marked ones, 56 take 6 and 8 take 7.
sample (Hypergeometric(10, 8, 7))

// expect P(4) = 0
// expect P(5) = 7/15
// expect P(6) = 7/15
// expect P(7) = 1/15
