// Each peak lies thousands of widths from the mode of its prior, where two huge slopes cancel. The figures are from mpmath.
let a = sample (Gamma(1e6, 1.0))
observe 0.0 (Normal(a, 1.0))
let b = sample (Gamma(1e6, 1.0))
observe (-1e6) (Normal(b, 1.0))
a, b

// run --engine ep
// expect mean(a) ~ 999.499875125 within 1e-6
// expect variance(a) ~ 0.499749875 within 1e-6
// expect mean(b) ~ 0.999998000005 within 1e-9
// expect variance(b) ~ 9.99995e-7 within 1e-12
// expect log-evidence ~ -500020224269.27119 within 2e-4
// expect no warning
