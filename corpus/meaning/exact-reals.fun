// Real literals are exact, and a real with atoms is observed by restriction.
// 0.2 + 0.1 is exactly 0.3, so the high third of the mass passes and nothing else does.
let high = sample (Bernoulli(1.0 / 3.0))
let x = if high then 0.2 else 0.1
observe (x + 0.1 = 0.3)
high

// expect evidence = 1/3
// expect P(true) = 1
