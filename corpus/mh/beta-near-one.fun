// Two thirds of this posterior lie nearer to 1 than any double does. The sampler must say so.
let p = sample (Beta(0.01, 0.01))
observe (sample (Bernoulli(p)))
p

// run --engine mh --samples 4000
// expect warning not-converged
