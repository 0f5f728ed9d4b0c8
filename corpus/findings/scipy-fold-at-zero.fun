// `abs` changes nothing here, so the density just above 0 is the rate.
abs (sample (Exponential(1.0)))

// expect mean(result) ~ 1 within 1e-9
