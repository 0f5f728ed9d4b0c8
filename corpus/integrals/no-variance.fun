// A Pareto of index 1.5 has mean 3 and no variance.
exp (sample (Exponential(1.5)))

// expect mean(result) ~ 3.0 within 1e-9
// expect no variance(result)
