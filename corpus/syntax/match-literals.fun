// `match` on a tuple of literals, names and wildcards takes the first rule that fits.
// By enumeration of the 8 joint outcomes.
let n = sample (DiscreteUniform(4))
match n, sample (Bernoulli(0.25)) with
| 0, _ -> 100
| 1, true -> 200
| k, true -> k
| k, false -> -k

// expect evidence = 1
// expect P(-3) = 3/16
// expect P(-2) = 3/16
// expect P(-1) = 3/16
// expect P(2) = 1/16
// expect P(3) = 1/16
// expect P(100) = 1/4
// expect P(200) = 1/16
// expect no warning
