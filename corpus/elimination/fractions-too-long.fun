// Each step adds 9,000 digits.
let step x i = sample (Bernoulli(if x then 1e-9000 else 0.5))
Array.fold step true [| 1 .. 2000 |]

// run --engine exact
// expect error limit
