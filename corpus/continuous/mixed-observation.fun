// One branch keeps a probability of 1/2 and the other a density of 1/4, and the two are added.
let exact = sample (Bernoulli(0.5))
if exact then observe (float (sample (DiscreteUniform(2))) = 1.0)
else observe (sample (Uniform(0.0, 4.0)) = 1.0)
exact

// expect evidence = 3/8
// expect P(true) = 2/3
// expect warning mixed-observation
