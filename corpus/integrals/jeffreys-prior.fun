// Beta(1/2, 1/2) with 2 successes in 3 is Beta(5/2, 3/2). The evidence is 3 · (1/2 · 3/2 · 1/2) / (1 · 2 · 3).
let p = sample (Beta(0.5, 0.5))
observe (sample (Binomial(3, p)) = 2)
p

// expect evidence = 3/16
// expect mean(p) = 5/8
// expect variance(p) = 3/64
