// In half the runs the real is 0 outright, which a score cannot express.
let x = sample (Gaussian(0.0, 1.0))
let slope = float (sample (DiscreteUniform(2)))
observe (slope * x)
slope

// run --engine mh
// expect error unsupported at line 4
