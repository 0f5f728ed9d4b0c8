// The masses 1/2 and 1/4 are left, out of 3/4.
let k = sample (Binomial(2, 0.5))
observe (float k > 0.5)
k

// expect P(1) = 2/3
