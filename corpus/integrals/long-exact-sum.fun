// The fractions for the 40 days are too long to add. The figure is the sum of their Gamma-Poisson closed forms, by mpmath.
let early = sample (Exponential(0.05))
let late = sample (Exponential(0.05))
let day = 1 + sample (DiscreteUniform(40))
for i in 0 .. 39 do observe (if i < 25 then 60 else 63) (Poisson(if i < day then early else late))
day

// run --engine oracle
// expect mean(day) ~ 30.189024930291 within 1e-7
