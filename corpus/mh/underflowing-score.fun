// Every run has a weight far below the range of doubles. The second term is under exp(-300) of the first, so x is
// Gaussian with mean 200 / 3 and variance 1 / 3.
let x = sample (Gaussian(0.0, 1.0))
let reading = 0.5 * pdf (Gaussian(x, 1.0)) 100.0 + 0.5 * pdf (Gaussian(x, 1.0)) (-200.0)
score (reading * pdf (Gaussian(x, 1.0)) 100.0)
x

// run --engine mh
// expect mean(x) ~ 66.666667 within 0.02
// expect variance(x) ~ 0.333333 within 0.02
// expect no warning
