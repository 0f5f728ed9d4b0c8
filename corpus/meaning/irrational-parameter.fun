// A logistic link, out to where a double would round the probability to 1.
// Failure has probability 1 / (1 + exp x), so x = 40 keeps exp (-40) of its mass, against 1/2 and almost 1.
let x = 40.0 * float (sample (DiscreteUniform(3)) - 1)
observe (not (sample (Bernoulli(1.0 / (1.0 + exp (-x))))))
x

// expect evidence ~ 0.5 within 1e-14
// expect P(40.0) ~ 2.8322361701943926e-18 within 1e-29
