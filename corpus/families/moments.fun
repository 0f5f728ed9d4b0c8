// The textbook moments, and those that do not exist.
let laplace = sample (Laplace(1.0, 2.0))
let logistic = sample (Logistic(1.0, 2.0))
let half = sample (HalfNormal(2.0))
let lognormal = sample (LogNormal(0.0, 0.5))
let weibull = sample (Weibull(2.0, 3.0))
let pareto = sample (Pareto(1.5, 2.0))
let t = sample (StudentT(5.0, 3.0, 1.0))
let cauchy = sample (Cauchy(0.0, 1.0))
let folded = sample (HalfCauchy(1.0))
laplace, logistic, half, lognormal, weibull, pareto, t, cauchy, folded

// expect variance(laplace) = 8
// expect variance(logistic) ~ 13.15947253479 within 1e-9
// expect mean(half) ~ 1.595769121606 within 1e-9
// expect mean(lognormal) ~ 1.133148453067 within 1e-9
// expect mean(weibull) ~ 2.658680776358 within 1e-9
// expect mean(pareto) ~ 6.0 within 1e-9
// expect no variance(pareto)
// expect variance(t) ~ 1.666666666667 within 1e-9
// expect no mean(cauchy)
// expect no mean(folded)
