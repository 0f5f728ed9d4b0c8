// Every density and irrational function as a weight.
// From each density's formula in doubles, summed over the three values of k.
let k = sample (DiscreteUniform(3)) + 1
let x = float k
observe 3 (Poisson(x))
observe 1.5 (Gamma(2, x))
observe 0.25 (Beta(x, 2.5))
observe 0.5 (Exponential(x))
score (sqrt x * log (x + 1))
k

// expect evidence ~ 0.03167249947191638 within 1e-15
// expect mean(k) ~ 2.158747520033901 within 1e-13
