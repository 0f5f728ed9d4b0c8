// Hundreds of weights near exp (-5e11) are added up, and each would be rounded by 6e-5. The figures are from mpmath.
let a = sample (Beta(2.0, 1000.0))
score a
observe 1000000.0 (Gaussian(a, 1.0))
a

// run --engine ep
// expect mean(a) ~ 0.999000001003 within 1e-10
// expect variance(a) ~ 9.99997991e-10 within 1e-15
// expect log-evidence ~ -499999007897.89356 within 2e-4
// expect no warning
