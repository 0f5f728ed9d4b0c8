// The weight has the antiderivative -1 / log x.
let x = sample (Uniform(0.0, 0.5))
score (1.0 / (x * log x * log x))
x < 0.001

// expect evidence ~ 2.885390081777927 within 1e-9
// expect P(true) ~ 0.1003433318879937 within 1e-9
