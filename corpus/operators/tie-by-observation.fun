// The observation comes after the rounding, and puts the sample on a tie.
let x = sample (Normal(0.0, 1.0))
let rounded = round x
observe (x - 2.5)
rounded

// expect P(2.0) ~ 1.0 within 1e-9
