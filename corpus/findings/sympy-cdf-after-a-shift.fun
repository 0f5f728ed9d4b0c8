// It is uniform from -1 to 0.
sample (Uniform(0.0, 1.0)) - 1.0

// expect mean(result) ~ -0.5 within 1e-9
