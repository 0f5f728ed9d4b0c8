// Every pair of 40 coins is scored, so any order has a table over all but one.
let xs = [| for i in 1 .. 40 -> sample (Bernoulli(0.5)) |]
for i in 0 .. 39 do
    for j in 0 .. i - 1 do score (if xs.[i] = xs.[j] then 1.0 else 0.5)
xs.[0]

// run --engine exact
// expect error limit
