// Beyond 709.8 the quotient is ∞ / ∞ in doubles, and a sixth of the mass lies there. The sampler must say so.
let x = sample (Normal(700.0, 10.0))
observe (sample (Bernoulli(exp x / (1.0 + exp x))))
x

// run --engine mh --samples 4000
// expect warning not-converged
