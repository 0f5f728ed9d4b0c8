// The floor is -2, -1, 0 or 1, with a quarter each.
let k = floor (sample (Uniform(-2.0, 2.0)))
let above, atLeast, below, atMost = k > 0.0, k >= -1.5, k < -1.0, k <= 0.5
let same, between, other = k = -1.0, k = 0.5, 2.0 * k <> 2.0
above, atLeast, below, atMost, same, between, other

// expect P(above = true) = 1/4
// expect P(atLeast = true) = 3/4
// expect P(below = true) = 1/4
// expect P(atMost = true) = 3/4
// expect P(same = true) = 1/4
// expect P(between = true) = 0
// expect P(other = true) = 3/4
