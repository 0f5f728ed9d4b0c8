// Four failures before 2.5 successes make a Beta(2, 2) a Beta(4.5, 6).
let p = sample (Beta(2.0, 2.0))
observe 4 (NegativeBinomial(2.5, p))
let failures = sample (NegativeBinomial(3.0, 0.25))
p, failures

// expect mean(p) = 3/7
// expect mean(failures) = 9
// expect variance(failures) = 36
