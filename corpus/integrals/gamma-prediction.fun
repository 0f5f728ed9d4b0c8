// The rate becomes Gamma(7, scale 2/3), and the next count has mean 14/3 and variance 14/3 + 28/9.
let rate = sample (Gamma(3.0, 2.0))
observe (sample (Poisson(rate)) = 4)
let next = sample (Poisson(rate))
next

// expect evidence = 80/729
// expect mean(next) = 14/3
// expect variance(next) = 70/9
// expect P(next = 0) = 2187/78125
