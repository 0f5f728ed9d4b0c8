// One branch has five samples and the other none. Without the correction for that, the first would win.
// They weigh 1 + 5/2 and 1.
let many = sample (Bernoulli(0.5))
let heads = if many then Array.sum [| for i in 1 .. 5 -> sample (DiscreteUniform(2)) |] else 0
score (float (1 + heads))
many

// run --engine mh --samples 20000
// expect P(many = true) ~ 0.77777777777778 within 0.02
