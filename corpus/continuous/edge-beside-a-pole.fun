// Most of a vague Gamma lies below 1e-120. There the mass is (x / scale)^shape / Γ(1 + shape).
sample (Gamma(0.001, 1000.0)) < 1e-120

// expect P(true) ~ 0.7537899182 within 1e-6
// expect P(false) ~ 0.2462100818 within 1e-6
