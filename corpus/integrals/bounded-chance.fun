// A polynomial between bounds: the evidence is the mean of p² (1 - p) over (0.2, 0.8).
let p = sample (Uniform(0.2, 0.8))
for flip in [| true; false; true |] do observe (flip = sample (Bernoulli(p)))
p

// expect evidence = 11/100
// expect mean(p) = 761/1375
