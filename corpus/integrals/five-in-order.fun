// Each of the 120 orders is as likely, and the greatest of five has the mean of that order statistic.
let xs = [| for i in 1 .. 5 -> sample (Gaussian(0.0, 1.0)) |]
for i in 0 .. 3 do observe (xs.[i] < xs.[i + 1])
xs.[4]

// expect evidence ~ 0.0083333333333333 within 1e-8
// expect mean(result) ~ 1.1629644736405 within 1e-6
