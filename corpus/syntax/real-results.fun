// A real prints as a decimal where one is exact, and as a quotient otherwise.
// The results are 1/3, 1/2 and 2, each chosen one time in three.
let values = [| 1.0 / 3.0; 0.5; 2.0 |]
let x = values.[sample (DiscreteUniform(3))]
x

// expect evidence = 1
// expect P(1.0 / 3.0) = 1/3
// expect P(0.5) = 1/3
// expect P(2.0) = 1/3
// expect mean(x) = 17/18
// expect variance(x) = 91/162
// expect no warning
