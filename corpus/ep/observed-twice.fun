// The last observation follows from the others, so it is an atom. Counting it again would leave x no variance.
let x, y, z = sample (Gaussian(0.0, 1.0)), sample (Gaussian(0.0, 1.0)), sample (Gaussian(0.0, 1.0))
observe (x + y = 1.0)
observe (y + z = 1.0)
observe (x = z)
x

// run --engine ep
// expect error unsupported at line 5
