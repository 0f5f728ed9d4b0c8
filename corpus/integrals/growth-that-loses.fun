// The exponent grows as fast as the weight falls, but by a smaller factor. Given y, the mean is (1 - y / 5)⁻², and the
// mean of that is 1 / (1 - 1/5). The mean of the square is 1 / (1 - 2/5), so the variance is 5/3 - 25/16.
let x = sample (Gamma(2.0, 1.0))
let y = sample (Uniform(0.0, 1.0))
exp (0.2 * x * y)

// run --engine oracle
// expect mean(result) ~ 1.25 within 1e-9
// expect variance(result) ~ 0.1041666667 within 1e-9
