// Naive Bayes: learn the weight of each kind, and then classify a new fruit.
// Each kind is a Gaussian posterior, and the new fruit weighs the two by their predictive densities.
type Kind
data seen : (kind: Kind * grams: real)[]
let typical = [| for kind in Kind -> sample (Gaussian(100.0, 2500.0)) |]
let weigh kind grams = observe (sample (Gaussian(typical.[kind], 100.0)) = grams)
for (kind, grams) in seen do weigh kind grams
let guess = if sample (Bernoulli(0.5)) then Kind.apple else Kind.plum
weigh guess 105.0
guess

// run --engine ep --data seen=fruit.csv
// expect P(guess = apple) ~ 0.032739898269449 within 1e-6
