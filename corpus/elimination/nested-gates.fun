// Nested matches become one table. True has (1/3)(1/2)(0.1 + 0.2) + (2/3) 0.6.
let n = sample (DiscreteUniform(3))
let c = sample (Bernoulli(0.5))
match n with
| 0 -> (if c then sample (Bernoulli(0.1)) else sample (Bernoulli(0.2)))
| _ -> sample (Bernoulli(0.6))

// expect P(true) = 9/20
