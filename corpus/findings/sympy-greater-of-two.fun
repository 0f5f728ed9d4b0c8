// The greater of two uniforms has the density 2x, and so the mean 2/3.
max (sample (Uniform(0.0, 1.0))) (sample (Uniform(0.0, 1.0)))

// expect mean(result) ~ 0.6666666667 within 1e-9
