// A distribution takes all of its parameters.
// Binomial needs a count and a probability.
let trials = 4
sample (Binomial(trials))

// expect error type at line 4
