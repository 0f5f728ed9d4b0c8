// Invalid parameters lose a run only where the distribution is used.
let heads = sample (Bernoulli(0.25))
let law = Multinomial(2, [| (if heads then 1.0 else -1.0); 1.0 |])
if heads then (sample law)[0] else 5

// expect evidence = 1
// expect P(5) = 3/4
// expect P(1) = 1/8
