// A random index into many samples must not join them all in one table.
// The chosen coin is heads with the mean of the biases, 61/122, and the first has 1/61 of the sum 30.
let coins = [| for i in 1 .. 60 -> sample (Bernoulli(float i / 61.0)) |]
let chosen = sample (DiscreteUniform(60))
observe coins.[chosen]
chosen = 0, coins.[59]

// run --engine exact
// expect evidence = 1/2
// expect P(result.1 = true) = 1/1830
