// A count is never one half.
float (sample (Geometric(0.5))) = 0.5

// expect P(false) ~ 1 within 1e-9
