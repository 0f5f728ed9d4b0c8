// A rounded real has atoms, so observing one keeps a stretch: here the Gaussian between 2.5 and 3.5.
let x = sample (Normal(0.0, 2.0))
observe (round x = 3.0)
x

// expect evidence ~ 0.06559061680304 within 1e-9
// expect mean(x) ~ 2.938583939587 within 1e-9
