// The first branch fixes `b` where `b` itself decides it, and the second observation then meets that cycle.
let a = sample (Beta(2.5, 2.0))
let b = sample (Normal(a, 3.0))
if b < a then observe (sample (Beta(1.0, 0.5)) = 0.71) else observe (a + b - 0.71)
if a + b < 0.6 then observe (0.5 * sample (Gaussian(a + a, 1.0)) - 1.13) else observe (b * 0.5 - 0.83)
a

// run --engine mh
// expect error unsupported
