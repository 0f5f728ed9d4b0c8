// The evidence is 0.3 · 0.2^1000 + 0.7 · 0.1^1000, far below the least double. The large offset costs the variance nothing.
let high = sample (Bernoulli(0.3))
for i in 1 .. 1000 do observe (sample (Bernoulli(if high then 0.2 else 0.1)))
1000000000000 + sample (Binomial(2, if high then 0.5 else 0.0))

// run --engine exact --float
// expect log-evidence ~ -1610.6418852384 within 1e-9
// expect P(1000000000001) ~ 0.5 within 1e-12
// expect variance(result) ~ 0.5 within 1e-10
