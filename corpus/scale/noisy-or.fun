// One of n possible causes, given the symptom.
// The symptom is absent with probability Π (1 − 0.01 / (1 + i % 4)), which gives both figures.
data n : int
let causes = [| for i in 1 .. n -> sample (Bernoulli(0.01)) |]
let fires i = causes.[i - 1] && sample (Bernoulli(1.0 / float (1 + i % 4)))
observe (Array.fold (fun any i -> any || fires i) false [| 1 .. n |])
causes.[0]

// run --engine exact --data n=1000
// expect log-evidence ~ -0.00538825133566 within 1e-6
// expect P(true) ~ 0.0100268782218 within 1e-10
