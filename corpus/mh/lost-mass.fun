// The run is lost where x is negative, which leaves a half-Gaussian.
let x = sample (Gaussian(0.0, 1.0))
let root = sqrt x
x

// run --engine mh --samples 20000
// expect mean(x) ~ 0.79788456080287 within 0.03
// expect warning lost-mass
