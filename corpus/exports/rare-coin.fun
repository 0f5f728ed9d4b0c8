// A coin of bias 1e-12 that is seen to land heads. ProbLog reads a probability below 1e-9 as 0.
let c = sample (Bernoulli(0.25))
observe (sample (Bernoulli(if c then 3e-12 else 1e-12)))
c

// expect P(true) = 1/2
// expect evidence = 3/2000000000000
