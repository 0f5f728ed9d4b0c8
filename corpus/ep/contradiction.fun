// Together they say that x > x + 1.
let (x, y, z) = (sample (Gaussian(0.0, 1.0)), sample (Gaussian(0.0, 1.0)), sample (Gamma(2.0, 1.0)))
observe (x > y + z)
observe (y > x + 1.0)
x

// run --engine ep
// expect error zero-evidence
