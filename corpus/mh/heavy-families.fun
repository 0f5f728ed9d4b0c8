// A t has the moments below its freedom, and a Pareto those below its shape.
let t = sample (StudentT(2.0, 3.0, 1.0))
let c = sample (Cauchy(0.0, 1.0))
let wealth = sample (Pareto(1.5, 1.0))
let blown = exp (sample (StudentT(30.0, 0.0, 0.1)))
let slope = tan (sample (Normal(0.0, 0.1)))
let steps = floor (sample (HalfCauchy(1.0)))
let unsure = sample (StudentT(sample (Uniform(0.9, 50.0)), 0.0, 1.0))
let tame = sample (Laplace(1.0, 2.0))
t, c, wealth, blown, slope, steps, unsure, tame

// run --engine mh --samples 4000
// expect mean(t) ~ 3.0 within 0.5
// expect no variance(t)
// expect no mean(c)
// expect no variance(wealth)
// expect no mean(blown)
// expect no mean(slope)
// expect no mean(steps)
// expect no mean(unsure)
// expect variance(tame) ~ 8.0 within 1.5
