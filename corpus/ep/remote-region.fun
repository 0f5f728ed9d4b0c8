// The chance of the event is Φ(-1e9 - a), which is proportional to exp (-1e9 a) to seventeen digits where the mass lies.
// So the posterior is a Gamma of shape 2 and rate 1e9 + 1000, though doubles round the logarithm of the chance by 64.
let a = sample (Gamma(2.0, 0.001))
observe (sample (Gaussian(a, 1.0)) < -1e9)
a

// run --engine ep
// expect mean(a) ~ 1.999998000002e-9 within 1e-15
// expect variance(a) ~ 1.999996e-18 within 1e-23
// expect no warning
