// No three reals are each below the next in a ring.
let x = sample (Gaussian(0.0, 1.0))
let y = sample (Gaussian(0.0, 1.0))
let z = sample (Gaussian(0.0, 1.0))
observe (x < y)
observe (y < z)
observe (z < x)
x

// expect error zero-evidence at line 7
