// A gate whose result is one of two Betas. The values are those of corpus/continuous/trial.fun.
let works = sample (Bernoulli(0.5))
let pControl = sample (Beta(1.0, 1.0))
let pTreated = if works then sample (Beta(1.0, 1.0)) else pControl
for recovered in [| false; true; false; false |] do observe (recovered = sample (Bernoulli(pControl)))
for recovered in [| true; true; true; false; true; true |] do observe (recovered = sample (Bernoulli(pTreated)))
works

// run --engine ep
// expect evidence ~ 0.00081168831168831 within 1e-9
// expect P(works = true) ~ 0.73333333333333 within 1e-9
