// A mixture chosen by a real: 3/5 of a Gaussian of variance 1, and 2/5 of a uniform of variance 1/3.
let x = sample (Uniform(0.0, 5.0))
if x >= 2.0 then sample (Normal(3.0, 1.0)) else sample (Uniform(2.0, 4.0))

// expect evidence = 1
// expect mean(result) = 3
// expect variance(result) = 11/15
