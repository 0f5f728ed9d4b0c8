// Both values of `n` give one `Nothing`, which keeps no trace of them.
type Prize = Nothing | Cash of int
let c = sample (Bernoulli(0.5))
let n = sample (DiscreteUniform(2))
if c then Cash n else Nothing

// expect P(Nothing) = 1/2
// expect P(Cash 1) = 1/4
