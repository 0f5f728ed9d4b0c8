// The sampler cannot solve this for a sample, and says so.
let x = sample (Gaussian(0.0, 1.0))
observe (x * x - 1.0)
x

// run --engine mh
// expect error unsupported at line 3
