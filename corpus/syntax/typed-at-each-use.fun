// One function divides as ints at one call and as reals at another.
// 7 / 2 is 3 or 3.5, and 8 / 2 is 4 or 4.0.
let ratio a b = a / b
let n = 7 + sample (DiscreteUniform(2))
ratio n 2, ratio (float n) 2.0

// expect evidence = 1
// expect P((3, 3.5)) = 1/2
// expect P((4, 4.0)) = 1/2
// expect no warning
