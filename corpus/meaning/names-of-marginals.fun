// Parts are numbered flat, and a variable names only the first part that it fills.
let c = sample (Bernoulli(0.5))
c, c, 3

// expect P(c = true) = 1/2
// expect P(result.2 = true) = 1/2
// expect mean(result.3) = 3
