// Chains could be caught at -3, where the prior leaves e^-24 of the mass.
let x = sample (Normal(4.0, 1.0))
observe 9.0 (Normal(x * x, 0.1))
x

// run --engine nuts
// expect mean(x) ~ 3.0001 within 0.001
// expect no warning
