// Each density is far below the doubles. The nearer one decides, and with the prior it puts the mean at 100.
let x = sample (Normal(0.0, 1.0))
score (0.3 * pdf (Normal(x, 1.0)) 200.0 + 0.7 * pdf (Normal(x, 1.0)) 300.0)
x

// run --engine nuts
// expect mean(x) ~ 100 within 0.04
// expect variance(x) ~ 0.5 within 0.04
// expect no warning
