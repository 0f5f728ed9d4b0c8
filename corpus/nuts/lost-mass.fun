// Only the positive half has a root, whether a weight reads it or not. Its mean is sqrt (2 / pi).
let x = sample (Normal(0.0, 1.0))
let y = sample (Normal(0.0, 1.0))
score (1.0 + 0.0 * sqrt x)
let root = sqrt y
x, y

// run --engine nuts
// expect mean(x) ~ 0.797885 within 0.03
// expect mean(y) ~ 0.797885 within 0.03
// expect warning lost-mass
