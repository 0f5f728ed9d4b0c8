// Conjugate: Gamma(2 + 7, rate 1 + 2), Beta(2 + 9, 3 + 1), and a density of x^-3 from 3 to 10, whose mean is 60/13.
let rate = sample (GammaFromShapeAndRate(2.0, 1.0))
for count in [| 3; 4 |] do observe count (Poisson(rate))
let p = sample (Beta(2.0, 3.0))
observe 9 (Binomial(10, p))
let top = sample (Uniform(0.0, 10.0))
for y in [| 1.0; 3.0; 2.5 |] do observe y (Uniform(0.0, top))
rate, p, top

// run --engine nuts
// expect mean(rate) ~ 3 within 0.04
// expect variance(rate) ~ 1 within 0.07
// expect mean(p) ~ 0.733333 within 0.005
// expect mean(top) ~ 4.615385 within 0.07
// expect no warning
