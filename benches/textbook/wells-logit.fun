// Logistic regression on 3,020 rows.
data rows : (u: real * v: real * y: int)[]
let b = [| for _ in 1 .. 3 -> sample (Normal(0.0, 2.5)) |]
for (u, v, y) in rows do observe (y = 1) (Bernoulli(1.0 / (1.0 + exp (-b[0] - b[1] * u - b[2] * v))))
b
