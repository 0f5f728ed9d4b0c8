// Half of the runs give a variance below 0, and are lost.
let spread = sample (Uniform(-1.0, 1.0))
sample (Gaussian(0.0, spread))

// expect evidence = 1/2
// expect variance(result) = 1/2
// expect warning lost-mass
