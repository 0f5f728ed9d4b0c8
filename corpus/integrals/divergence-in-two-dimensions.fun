// Given k, the mean is k / (k - 1) and the mean square k / (k - 2), which has no integral.
let k = sample (Uniform(2.0, 3.0))
exp (sample (Exponential(k)))

// expect mean(result) ~ 1.693147180559945 within 1e-8
// expect no variance(result)
