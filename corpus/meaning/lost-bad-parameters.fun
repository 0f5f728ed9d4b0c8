// An empty DiscreteUniform, a negative Binomial count and all-zero weights each give the zero measure.
// They take n = 1, 2 and 3 in turn, which leaves two values of five.
let n = sample (DiscreteUniform(5))
let a = sample (DiscreteUniform(if n = 1 then 0 else 2))
let b = sample (Binomial((if n = 2 then -1 else 2), 0.5))
let c = sample (Categorical([| 0.0; (if n = 3 then 0.0 else 1.0) |]))
n

// expect evidence = 2/5
// expect P(0) = 1/2
// expect P(4) = 1/2
// expect warning lost-mass
