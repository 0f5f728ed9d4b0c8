// Given the spread all is Gaussian, so the expected values are integrals over the spread alone.
let level = sample (Normal(0.0, 10.0))
let spread = sample (Exponential(0.2))
let effect = [| for _ in 1 .. 4 -> sample (Normal(level, spread)) |]
for (e, y) in Array.zip effect [| 2.0; 9.0; -4.0; 6.0 |] do observe y (Normal(e, 3.0))
let first = effect[0]
spread, level, first

// run --engine nuts
// expect mean(spread) ~ 4.742901 within 0.15
// expect mean(level) ~ 2.974381 within 0.1
// expect mean(first) ~ 2.423845 within 0.08
// expect no warning
