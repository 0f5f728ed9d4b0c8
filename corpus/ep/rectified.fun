// Half the mass is at exactly 0, and a Gaussian belief would put three quarters above it.
let x = sample (Gaussian(0.0, 1.0))
max x 0.0 > 0.0

// run --engine ep
// expect error unsupported at line 3
