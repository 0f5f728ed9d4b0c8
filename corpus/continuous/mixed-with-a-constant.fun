// A real that is 0 outright is an atom too.
let exact = sample (Bernoulli(0.5))
if exact then observe 0.0 else observe (sample (Uniform(-2.0, 2.0)))
exact

// expect P(true) = 4/5
// expect warning mixed-observation
