// A result can have an atom and a density at once.
let u = sample (Uniform(0.0, 1.0))
let paid = max (u - 0.25) 0.0
paid

// expect P(paid = 0.0) = 1/4
// expect mean(paid) = 9/32
