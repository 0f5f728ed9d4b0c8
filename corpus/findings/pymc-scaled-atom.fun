// Half of the mass is at 0, whatever the factor. The mean is twice that of the negative half, -2 / √(2π).
2.0 * min (sample (Normal(0.0, 1.0))) 0.0

// expect mean(result) ~ -0.7978845608 within 1e-9
