// It lies between -1 and 1, and is symmetric about 0.
tanh (sample (Normal(0.0, 1.0)))

// expect mean(result) ~ 0 within 1e-9
