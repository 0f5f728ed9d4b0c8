// Each chain keeps to one of two narrow peaks, and R-hat shows it.
let x = sample (Uniform(-100.0, 100.0))
observe (abs x) (Normal(37.0, 0.00001))
x

// run --engine mh --samples 4000
// expect warning not-converged
