// The mean of exp p under Beta(a, b) is the confluent function ₁F₁(a; a + b; 1).
let p = sample (Beta(0.5, 0.3))
score (exp p)
p

// expect evidence ~ 1.984725175611 within 1e-8
