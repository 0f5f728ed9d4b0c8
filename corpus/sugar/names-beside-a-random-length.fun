// An array of random length leaves the other parts of the result their names.
let a = sample (Bernoulli(0.25))
let b = sample (Bernoulli(0.5))
let heads = Array.filter id [| a; b |]
heads, [| a; b |]

// expect P(a = true) = 1/4
// expect P(b = true) = 1/2
