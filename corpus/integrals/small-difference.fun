// To 17 digits the result is x, but in doubles it is 0.
let x = sample (Uniform(0.0, 1.0))
log (1.0 + 1e-17 * x) * 1e17

// expect mean(result) ~ 0.5 within 1e-7
// expect variance(result) ~ 0.08333333333333333 within 1e-7
