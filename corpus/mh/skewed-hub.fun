// A hub whose density is far from the Gaussian that is fitted to it, so the acceptance ratio must make up the rest.
// Nothing is observed of the counts, and the rate keeps its prior: mean 3/4 · 2 and variance 3/4 · 2².
let rate = sample (Gamma(0.75, 2.0))
for i in 1 .. 20 do
    let count = sample (Poisson(rate / 100.0))
    observe (count >= 0)
rate

// run --engine mh --samples 40000
// expect mean(rate) ~ 1.5 within 0.06
// expect variance(rate) ~ 3 within 0.3
// expect no warning
