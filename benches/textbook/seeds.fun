// Logistic regression with a random effect for each of 21 plates.
data rows : (u: real * v: real * sown: int * sprouted: int)[]
let b = [| for _ in 1 .. 4 -> sample (Normal(0.0, 1000.0)) |]
let precision = sample (GammaFromShapeAndRate(0.001, 0.001))
for (u, v, sown, sprouted) in rows do
    let odds = b[0] + b[1] * u + b[2] * v + b[3] * u * v + sample (GaussianFromMeanAndPrecision(0.0, precision))
    observe sprouted (Binomial(sown, 1.0 / (1.0 + exp (-odds))))
b, precision
