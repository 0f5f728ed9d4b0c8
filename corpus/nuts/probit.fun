// Each sign is a bound on its own noise. The posterior is skew-normal, with the mean 1 / sqrt pi.
let x = sample (Normal(0.0, 1.0))
observe ((sample (Normal(x, 1.0)) < 0.0) = false)
x

// run --engine nuts
// expect mean(x) ~ 0.564190 within 0.03
// expect no warning
