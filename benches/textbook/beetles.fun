// Logistic regression on a dose that is not centred.
data rows : (dose: real * exposed: int * killed: int)[]
let alpha = sample (Normal(0.0, 100.0))
let beta = sample (Normal(0.0, 100.0))
for (dose, exposed, killed) in rows do
    observe killed (Binomial(exposed, 1.0 / (1.0 + exp (-alpha - beta * dose))))
alpha, beta
