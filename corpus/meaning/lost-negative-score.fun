// A negative score loses the run; it does not subtract from the evidence.
// Of n from -1 to 2, only 1 and 2 keep any weight: 1/4 and 2/4.
let n = sample (DiscreteUniform(4)) - 1
score (float n)
n

// expect evidence = 3/4
// expect P(1) = 1/3
// expect P(2) = 2/3
// expect warning lost-mass
