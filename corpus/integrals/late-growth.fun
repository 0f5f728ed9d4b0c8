// Each result is at least exp (c x) for a c that passes 1 with positive probability, and x has the tail exp (-x). So none
// has a mean, though nothing shows until the samples are past 1e15.
let x = sample (Gamma(2.0, 1.0))
let y = sample (Gamma(3.0, 1.0))
let z = sample (Gaussian(0.0, 1.0))
let product = exp (1e-15 * x * y)
let mixed = exp (-1e-100 * x * z)
let power = exp (1e-15 * x * log (1.0 + y))
let hidden = sqrt (1.0 + exp (1e-15 * x * y))
product, mixed, power, hidden

// run --engine oracle
// expect no mean(product)
// expect no mean(mixed)
// expect no mean(power)
// expect no mean(hidden)
