// The cdf is 2/e at 1 and 2.5/e at 2.
sample (Poisson(1.0))

// expect P(2) ~ 0.1839397206 within 1e-9
