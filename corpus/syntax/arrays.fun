// An array indexed by a random int, and an array observed element by element.
// A coin of bias b weighs its prior (1/4, 1/2, 1/4) times b^3 (1 - b).
let biases = [| 0.1; 0.5; 0.8 |]
let which = sample (Categorical([| 1.0; 2.0; 1.0 |]))
let seen = [| true; true; false; true |]
observe (seen = [| for s in seen -> sample (Bernoulli(biases.[which])) |])
which

// expect evidence = 2283/40000
// expect P(0) = 3/761
// expect P(1) = 1250/2283
// expect P(2) = 1024/2283
