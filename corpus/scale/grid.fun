// Does a packet cross an n by n grid of links that each fail one time in ten?
// The expected figures were computed by a program written for this model alone.
data n : int
let link from = from && sample (Bernoulli(0.9))
let nextRow above i =
    let row = Array.scan (fun left up -> link left || link up) false above
    [| for j in 1 .. n -> row.[j] |]
let last = Array.fold nextRow [| for j in 1 .. n -> j = 1 |] [| 1 .. n |]
last.[n - 1]

// run --engine exact --data n=10
// expect log-evidence ~ 0.0 within 1e-6
// expect P(true) ~ 0.877631637083 within 1e-10
