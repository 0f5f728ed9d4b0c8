// A hidden Markov chain written as a fold.
// By enumeration of the 64 sequences of weather.
let day rained umbrella =
    let rains = sample (Bernoulli(if rained then 0.7 else 0.3))
    observe (umbrella = sample (Bernoulli(if rains then 0.9 else 0.2)))
    rains
Array.fold day (sample (Bernoulli(0.5))) [| true; true; false; true; true |]

// expect evidence = 68607401/2000000000
// expect P(false) = 9101534/68607401
// expect P(true) = 59505867/68607401
