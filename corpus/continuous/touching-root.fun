// x² + y² is 0 at one point only, where its density jumps from 0 to 1/2.
let x = sample (Gaussian(0.0, 1.0))
let y = sample (Gaussian(0.0, 1.0))
observe (x * x + y * y)
x

// expect error unsupported at line 4
