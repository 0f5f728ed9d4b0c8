// The log-normal density falls to 0 at 0. Its mean is √e.
exp (sample (Normal(0.0, 1.0)))

// expect mean(result) ~ 1.6487212707 within 1e-9
