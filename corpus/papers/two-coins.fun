// Two fair coins, not both tails.
// From Borgström et al., section 2.1. Three of the four equally likely outcomes pass.
let first = sample (Bernoulli(0.5))
let second = sample (Bernoulli(0.5))
observe (first || second)
first, second

// expect evidence = 3/4
// expect P((false, true)) = 1/3
// expect P((true, false)) = 1/3
// expect P((true, true)) = 1/3
// expect P(first = true) = 2/3
// expect no warning
