// A gate around a long chain, too large to be fused into one table.
// The chain starts at its stationary distribution, so it ends true with 2/3, against 1/3 in the other branch.
let chained = sample (Bernoulli(0.5))
let step x i = sample (Bernoulli(if x then 0.9 else 0.2))
if chained then observe (Array.fold step (sample (Bernoulli(2.0 / 3.0))) [| 1 .. 300 |])
else observe (sample (Bernoulli(1.0 / 3.0)))
chained

// run --engine exact
// expect evidence = 1/2
// expect P(true) = 2/3
// expect no warning
