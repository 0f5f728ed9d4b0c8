// The sample is negative with a probability below 1e-200000, so `abs` changes nothing.
abs (sample (Normal(1000.0, 1.0)))

// expect mean(result) ~ 1000 within 1e-6
