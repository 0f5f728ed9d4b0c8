// Too wide to eliminate, and `ep` cannot see that the two terms cancel.
let (here, there) = (sample (DiscreteUniform(700)), sample (DiscreteUniform(700)))
let slip = sample (DiscreteUniform(301))
let arrives = here + (there - here + slip) - there <= 300
arrives

// expect P(arrives = true) ~ 1 within 1e-9
