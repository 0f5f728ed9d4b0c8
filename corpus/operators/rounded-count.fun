// Only 0 and 1 give 0, since a half rounds to it. They have the masses 3/4 and 3/16.
let n = sample (NegativeBinomial(1.0, 0.75))
round (float n / 2.0) > 0.3

// expect P(true) ~ 0.0625 within 1e-9
