// All that is left of the sum is the error, less 10.
let (here, goal) = (sample (DiscreteUniform(60)), sample (DiscreteUniform(60)))
let step = goal - here + sample (DiscreteUniform(21)) - 10
let miss = here + step - goal
let is_near = abs miss <= 10
miss, is_near

// run --engine ep
// expect P(is_near = true) ~ 1 within 1e-12
// expect variance(miss) ~ 36.6666666667 within 1e-8
