// Sixty coins are all compared with each other, but nothing that is asked or observed depends on that.
let xs = [| for i in 1 .. 60 -> sample (Bernoulli(0.25)) |]
let unused = [| for a in xs -> [| for b in xs -> sample (Bernoulli(if a = b then 0.5 else 0.1)) |] |]
xs.[0]

// run --engine exact
// expect P(true) = 1/4
