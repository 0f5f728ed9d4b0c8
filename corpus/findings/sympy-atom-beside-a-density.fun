// Half of the mass is at 0, and the other half has the mean 1.
if sample (Bernoulli(0.5)) then sample (Exponential(1.0)) else 0.0

// expect mean(result) ~ 0.5 within 1e-9
