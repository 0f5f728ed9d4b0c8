// A walk written with sums of noise has the answer of the filter written with means.
let step x t =
    let next = x + sample (Gaussian(0.0, 0.25))
    observe (next + sample (Gaussian(0.0, 2.0)) = float (t % 7) / 2.0)
    next
let last = Array.fold step (sample (Gaussian(0.0, 1.0))) [| 1 .. 200 |]
last

// expect log-evidence ~ -332.760093178 within 1e-8
// expect mean(last) ~ 1.47299955166 within 1e-9
// expect variance(last) ~ 0.593070330817 within 1e-9
