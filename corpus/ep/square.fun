// The square of a Gaussian has mean m² + v and variance 2v² + 4m²v.
let x = sample (Gaussian(1.0, 2.0))
let square = x * x + x - x
square

// run --engine ep
// expect mean(square) ~ 3.0 within 1e-6
// expect variance(square) ~ 16.0 within 1e-5
