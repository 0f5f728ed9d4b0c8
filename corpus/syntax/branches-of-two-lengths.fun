// A sample may choose between arrays of different lengths, in the result too.
let c = sample (Bernoulli(0.25))
if c then [| 1 |] else [| 1; 2 |]

// expect P([|1|]) = 1/4
// expect P([|1; 2|]) = 3/4
