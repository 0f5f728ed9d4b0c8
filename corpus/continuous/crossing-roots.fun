// The product of two Gaussians has a logarithmic pole at 0.
let x = sample (Gaussian(0.0, 1.0))
let y = sample (Gaussian(0.0, 1.0))
observe (x * y)
x

// expect error undefined at line 4
