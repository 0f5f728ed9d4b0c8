// Every value is whole, and 0 has the mass 1/2 + 1/4.
if sample (Bernoulli(0.5)) then sample (Geometric(0.5)) else 0

// expect P(0) ~ 0.75 within 1e-9
