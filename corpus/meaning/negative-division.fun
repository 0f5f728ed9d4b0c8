// / and % truncate toward zero.
// -7 = 2 * (-3) - 1 and 7 = 2 * 3 + 1: a remainder has the sign of the dividend.
let n = if sample (Bernoulli(0.5)) then -7 else 7
n / 2, n % 2, n % (-2)

// expect P((-3, -1, -1)) = 1/2
// expect P((3, 1, 1)) = 1/2
