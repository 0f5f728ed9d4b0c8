// Each operator that the runtimes define, on a negative half and a positive one. Exactly one draw in two is marked.
let k = sample (Hypergeometric(4, 2, 1))
let x = [| -2.5; 3.5 |].[k]
let n = int x
score (sin x * cos x + tan x * atan x * tanh x)
let few, many = cdf (Binomial(2, 0.5)) k, 1.0 - cdf (Bernoulli(0.25)) false
floor x, ceil x, round x, n, sign x, pown n 3, pown x (-1), (x ** 2.0) ** 0.5, (n &&& 6), (n ||| 4), (n ^^^ 7), (n <<< 2), (pown n 3 >>> 4), few, many

// expect evidence ~ 1.084247441207 within 1e-9
// expect P((-3.0, -2.0, -2.0, -2, -1, -8, -0.4, 2.5, 6, -2, -7, -8, -1, 0.25, 0.25)) ~ 0.6256565669037 within 1e-9
