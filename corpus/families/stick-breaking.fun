// The pieces add up to 1, so the counts 3, 1, 0 and 2 make a flat Dirichlet a Dirichlet(4, 2, 1, 3).
let a = sample (Beta(1.0, 3.0))
let b = sample (Beta(1.0, 2.0))
let c = sample (Beta(1.0, 1.0))
let p = [| a; (1.0 - a) * b; (1.0 - a) * (1.0 - b) * c; (1.0 - a) * (1.0 - b) * (1.0 - c) |]
for choice in [| 0; 3; 0; 1; 0 |] do
    observe choice (Categorical(p))
observe (sample (Categorical(p)) = 3)
p

// expect mean(p[0]) = 2/5
// expect mean(p[2]) = 1/10
// expect variance(p[3]) = 21/1100
