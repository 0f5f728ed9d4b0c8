// Linear regression on a predictor that is not centred.
data rows : (x: real * y: real)[]
let intercept = sample (Normal(0.0, 1000.0))
let slope = sample (Normal(0.0, 1000.0))
let precision = sample (GammaFromShapeAndRate(0.001, 0.001))
for (x, y) in rows do observe y (GaussianFromMeanAndPrecision(intercept + slope * x, precision))
intercept, slope, precision
