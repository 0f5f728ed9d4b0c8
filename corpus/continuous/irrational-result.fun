// A result may be irrational.
if sample (Bernoulli(0.5)) then sqrt 2.0 else log 3.0

// expect mean(result) ~ 1.2564129255206 within 1e-12
