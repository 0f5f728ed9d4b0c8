// One element cannot have both values, so the indices differ. Against (0, 1), the order (1, 0) has the weight exp(-1).
let xs = [| for i in 0 .. 1 -> sample (Gaussian(float i, 1.0)) |]
let (j, k) = (sample (DiscreteUniform(2)), sample (DiscreteUniform(2)))
observe (xs.[j] = 0.0)
observe (xs.[k] = 1.0)
j

// run --engine mh
// expect P(j = 0) ~ 0.731059 within 0.02
// expect no warning
