// Twenty coins make a million components, which become one product of sums. Integrated with mpmath.
let centre = sample (Gaussian(0.0, 4.0))
for i in 1 .. 20 do
    let y = (if i % 2 = 0 then 2.0 else -2.0) + float (i % 3) / 2.0
    if sample (Bernoulli(0.1)) then observe y (Gaussian(0.0, 25.0)) else observe y (Gaussian(centre, 1.0))
centre

// expect log-evidence ~ -59.901232716094 within 1e-9
// expect mean(centre) ~ 0.56219013299638 within 1e-9
