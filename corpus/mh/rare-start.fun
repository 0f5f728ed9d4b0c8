// One run in 2^40 is valid, so the start must be searched for. The last coin is free.
let coins = [| for i in 0 .. 40 -> sample (DiscreteUniform(2)) |]
observe (Array.sum [| for i in 0 .. 39 -> coins.[i] |] = 40)
coins.[40]

// run --engine mh --samples 4000
// expect mean(result) ~ 0.5 within 0.04
