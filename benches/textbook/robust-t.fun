// Regression with Student errors on 4 degrees of freedom, written as a mixture of scales.
data rows : (u: real * v: real * w: real * y: real)[]
let b = [| for _ in 1 .. 4 -> sample (Normal(0.0, 100.0)) |]
let scale = sample (Uniform(0.0, 20.0))
for (u, v, w, y) in rows do
    let trust = sample (GammaFromShapeAndRate(2.0, 2.0))
    observe y (Normal(b[0] + b[1] * u + b[2] * v + b[3] * w, scale / sqrt trust))
b, scale
