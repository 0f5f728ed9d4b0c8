// The Gaussian's characteristic function gives the first. The arctangent of a Cauchy is uniform, `tanh` of half a
// Logistic is too, and the tangent has a pole.
let wave = cos (sample (Normal(0.0, 1.0)))
let angle = atan (sample (Cauchy(0.0, 1.0)))
let squashed = tanh (sample (Logistic(0.0, 0.5)))
let slope = tan (sample (Uniform(0.0, 2.0)))
wave, angle, squashed, slope

// expect mean(wave) ~ 0.6065306597126 within 1e-9
// expect variance(angle) ~ 0.8224670334241 within 1e-9
// expect variance(squashed) ~ 0.333333333333 within 1e-9
// expect no mean(slope)
