// Term by term, the mean is the sum of 1 / n².
let x = sample (Uniform(0.0, 1.0))
let y = sample (Uniform(0.0, 1.0))
1.0 / (1.0 - x * y)

// expect mean(result) ~ 1.644934066848226 within 1e-8
// expect no variance(result)
