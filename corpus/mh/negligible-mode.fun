// Many starts end at -37, where the density is exp(-74) times that at 37.
let x = sample (Normal(0.0, 30.0))
observe 1.0 (Normal(x / 37.0, 0.164))
observe (abs x) (Normal(37.0, 0.00001))
x

// run --engine mh --samples 4000
// expect mean(x) ~ 37 within 1e-5
// expect no warning
