// No move of one sample is ever accepted here. Both true weighs 1/4 · 2/3, and both false 3/4 · 1/3.
let a = sample (Bernoulli(0.25))
let b = sample (Bernoulli(2.0 / 3.0))
observe (not (a <> b))
a

// run --engine mh --samples 20000
// expect P(a = true) ~ 0.4 within 0.02
// expect no warning
