// It is geometric, with the chance 1 - 1/e.
let steps = floor (sample (Exponential(1.0)))
steps

// expect mean(steps) ~ 0.5819767068693 within 1e-9
// expect variance(steps) ~ 0.9206735942078 within 1e-9
// expect P(steps = 2.0) ~ 0.08554821486875 within 1e-9
