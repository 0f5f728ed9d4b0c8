// The tail of a Geometric is a power of its chance to go on.
sample (Geometric(1e-12)) >= 1000000000000

// expect P(true) ~ 0.3678794411712584 within 1e-10
