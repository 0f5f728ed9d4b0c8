// An index off either end of an array loses the run.
// Of the five indices -1 to 3, three are in range.
let prices = [| 10; 20; 30 |]
prices.[sample (DiscreteUniform(5)) - 1]

// expect evidence = 3/5
// expect P(10) = 1/3
// expect P(20) = 1/3
// expect P(30) = 1/3
// expect warning lost-mass
