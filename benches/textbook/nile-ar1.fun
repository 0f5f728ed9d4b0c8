// An autoregression of order 1, far from 0.
data rows : (before: real * flow: real)[]
let drift = sample (Normal(0.0, 1000.0))
let memory = sample (Normal(0.0, 1.0))
let precision = sample (GammaFromShapeAndRate(0.001, 0.001))
for (before, flow) in rows do observe flow (GaussianFromMeanAndPrecision(drift + memory * before, precision))
drift, memory, precision
