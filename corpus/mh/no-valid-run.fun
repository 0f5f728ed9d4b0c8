// A sampler cannot tell that there is no valid run, only that it found none.
let u = sample (Uniform(0.0, 1.0))
observe (u > 2.0)
u

// run --engine mh
// expect error limit at line 3
