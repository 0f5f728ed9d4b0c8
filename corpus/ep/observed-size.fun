// The roots are 2 and -2, with densities φ(1) and φ(3). So the mean is 2 tanh 2, and the evidence φ(1) + φ(3).
let x = sample (Normal(1.0, 1.0))
observe (abs x - 2.0)
x

// run --engine ep
// expect mean(x) ~ 1.9280551601516 within 1e-9
// expect evidence ~ 0.24640257293108 within 1e-9
// expect no warning
