// A product of independent Gaussians has variance (v + m²)(w + n²) - m²n².
let x = sample (Gaussian(1.0, 2.0))
x * sample (Gaussian(3.0, 1.0))

// run --engine ep
// expect mean(result) ~ 3.0 within 1e-6
// expect variance(result) ~ 21.0 within 1e-5
