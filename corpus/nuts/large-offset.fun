// With a vague prior the mean is the average, and the precision is Gamma(2 + 3/2, rate 1 + 1.25/2).
let level = sample (Normal(0.0, 1e12))
let precision = sample (GammaFromShapeAndRate(2.0, 1.0))
for y in [| 0.0; 0.5; 1.0; 1.5 |] do observe (1e9 + y) (GaussianFromMeanAndPrecision(level, precision))
level, precision

// run --engine nuts
// expect mean(level) ~ 1000000000.75 within 0.02
// expect mean(precision) ~ 2.153846 within 0.06
// expect no warning
