// The observation fixes y from x. Given their sum s, x is Gaussian(s / 2, 1 / 2).
let x = sample (Gaussian(0.0, 1.0))
let y = sample (Gaussian(0.0, 1.0))
observe (x + y - 3.0)
x

// run --engine mh --samples 20000
// expect mean(x) ~ 1.5 within 0.03
// expect variance(x) ~ 0.5 within 0.03
