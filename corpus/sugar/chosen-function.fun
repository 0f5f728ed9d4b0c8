// One sample chooses a function and a distribution together. A 2 needs the doubling and a 1 (1/4 × 1/2), or no
// doubling and a 2 (3/4 × 1/3).
let doubles = sample (Bernoulli(0.25))
let scale = if doubles then (*) 2 else id
let die = if doubles then DiscreteUniform(1, 2) else DiscreteUniform(1, 3)
observe (scale (sample die) = 2)
doubles

// expect evidence = 3/8
// expect P(true) = 1/3
