// No draw from the prior sums to so little, so the start must be found by closing the gap. By symmetry, each has a fifth.
let parts = [| for i in 1 .. 5 -> sample (Gamma(5.0, 1.0)) |]
observe (Array.sum parts = 1.0)
parts.[0]

// run --engine mh
// expect mean(result) ~ 0.2 within 0.005
// expect no warning
