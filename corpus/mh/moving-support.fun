// A kept sample can fall outside its new support. The top has weight (top - 1) / top.
let top = sample (Uniform(1.0, 4.0))
observe (sample (Uniform(0.0, top)) > 1.0)
top

// run --engine mh --samples 20000
// expect mean(top) ~ 2.7886126760534 within 0.03
