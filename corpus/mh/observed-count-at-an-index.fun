// Neither count is ever 60 by chance. The masses there are as 5^60 e^-5 to 5.1^60 e^-5.1, or 1 to 2.968800.
let counts = [| sample (Poisson(5.0)); sample (Poisson(5.1)) |]
let k = sample (DiscreteUniform(2))
observe (counts.[k] = 60)
k

// run --engine mh
// expect P(k = 0) ~ 0.251965 within 0.01
// expect no warning
