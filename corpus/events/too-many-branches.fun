// Each conditional doubles the returns.
let flip () = if sample (Bernoulli(0.5)) then 1 else 0
Array.sum [| for i in 1 .. 20 -> flip () |]

// run --engine events
// expect error limit
