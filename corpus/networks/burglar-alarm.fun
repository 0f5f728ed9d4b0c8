// Pearl's alarm network, with Russell and Norvig's numbers: both neighbours call.
// By enumeration of the 32 joint outcomes.
let burglary = sample (Bernoulli(0.001))
let earthquake = sample (Bernoulli(0.002))
let alarm =
    match burglary, earthquake with
    | true, true -> sample (Bernoulli(0.95))
    | true, false -> sample (Bernoulli(0.94))
    | false, true -> sample (Bernoulli(0.29))
    | false, false -> sample (Bernoulli(0.001))
let johnCalls = sample (Bernoulli(if alarm then 0.9 else 0.05))
let maryCalls = sample (Bernoulli(if alarm then 0.7 else 0.01))
observe (johnCalls && maryCalls)
burglary

// expect evidence = 2084100239/1000000000000
// expect P(false) = 1491857649/2084100239
// expect P(true) = 592242590/2084100239
// expect no warning
