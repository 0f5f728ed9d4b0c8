// The density of x y is positive at 1, however small, so the size of the result has a logarithmically infinite mean.
let x = sample (Normal(10.0, 0.1))
let y = sample (Normal(10.0, 0.1))
1.0 / (x * y - 1.0)

// run --engine oracle
// expect no mean(result)
