// Names may use letters outside ASCII, and marginals keep them.
// μ is a coin of bias 1/4, and größe is 2 when it lands true.
let θ = 0.25
let μ = sample (Bernoulli(θ))
let größe = if μ then 2 else 1
μ, größe

// expect evidence = 1
// expect P((false, 1)) = 3/4
// expect P((true, 2)) = 1/4
// expect P(μ = false) = 3/4
// expect P(μ = true) = 1/4
// expect P(größe = 1) = 3/4
// expect P(größe = 2) = 1/4
// expect no warning
