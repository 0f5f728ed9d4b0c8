// A growth curve that levels off.
data rows : (age: real * size: real)[]
let alpha = sample (Normal(0.0, 1000.0))
let beta = sample (Normal(0.0, 1000.0))
let gamma = sample (Uniform(0.5, 1.0))
let precision = sample (GammaFromShapeAndRate(0.001, 0.001))
for (age, size) in rows do
    observe size (GaussianFromMeanAndPrecision(alpha - beta * exp (age * log gamma), precision))
alpha, beta, gamma, precision
