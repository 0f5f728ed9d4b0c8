// Observing the category bounds `z` from both sides, which no start would meet by chance in all 30 rows.
// The rows are independent, and each mean is (phi(0) - phi(1)) / (Phi(1) - Phi(0)).
let zs = [| for _ in 1 .. 30 -> sample (Normal(0.0, 1.0)) |]
for z in zs do observe (1 = (if z < 0.0 then 0 elif z < 1.0 then 1 else 2))
zs[0]

// run --engine nuts --samples 4000
// expect mean(result) ~ 0.459862 within 0.02
// expect no warning
