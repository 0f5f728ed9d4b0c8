// The log-normal passes 1,000 with probability 1e-43 and the Student t with 1e-10, though steps take the first there sooner.
let coin = sample (Bernoulli(0.5))
let x = if coin then sample (LogNormal(0.0, 0.5)) else sample (StudentT(3.0, 0.0, 0.5))
observe (x > 1000.0)
coin

// run --engine mh --samples 4000
// expect P(false) ~ 1 within 0.001
