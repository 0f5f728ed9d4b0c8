// Six Gammas under one function have no closed form.
let total = Array.sum [| for i in 1 .. 6 -> sample (Gamma(2.0, 1.0)) |]
score (1.0 / (1.0 + total))
total

// run --engine oracle
// expect error limit
