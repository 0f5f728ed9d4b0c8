// The arms of a gate on `x > 0` see x cut off there: the positive part of a standard Gaussian.
let x = sample (Gaussian(0.0, 1.0))
if x > 0.0 then x else 0.0

// run --engine ep
// expect mean(result) ~ 0.39894228040143 within 1e-9
// expect variance(result) ~ 0.3408450569081 within 1e-9
