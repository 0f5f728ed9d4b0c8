// The body of an `else` may stay in the enclosing column, and takes the rest of the block.
let c = sample (Bernoulli(0.5))
if c then 1 else
let two = 2
two + 1

// expect P(1) = 1/2
// expect P(3) = 1/2
