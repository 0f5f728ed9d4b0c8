// After 7 of 10 the chance is Beta(8, 4), and two more trials both succeed with 8/12 · 9/13.
let u = sample (Uniform(0.0, 1.0))
observe (sample (Binomial(10, u)) = 7)
sample (Binomial(2, u))

// expect evidence = 1/11
// expect P(2) = 6/13
// expect mean(result) = 4/3
