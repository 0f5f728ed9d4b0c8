// Each score has the mean 1/2 at any spread, so `v` keeps its prior. The centred form could not reach its low end.
let v = sample (Normal(0.0, 1.5))
for _ in 1 .. 8 do
    let x = sample (Normal(0.0, exp v))
    score (0.25 + 0.5 / (1.0 + exp (-x / (1.0 + exp v))))
v

// run --engine nuts
// expect mean(v) ~ 0 within 0.07
// expect variance(v) ~ 2.25 within 0.15
// expect no warning
