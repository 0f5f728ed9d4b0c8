// Half of the mass lies below the range of doubles. The mean is digamma(0.001), and the variance trigamma(0.001).
let order = log (sample (Gamma(0.001, 1.0)))
order

// run --engine mh
// expect mean(order) ~ -1000.5756 within 25
// expect variance(order) ~ 1000001.6 within 70000
// expect no warning
