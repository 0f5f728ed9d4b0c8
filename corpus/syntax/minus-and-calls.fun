// `f -1` and `f .5` are calls, while `x-1` and `x - 1` subtract.
// x is 5 or 6, and doubling -1 and 0.5 gives -2 and 1.
let twice y = y + y
let x = 5 + sample (DiscreteUniform(2))
twice -1, twice .5, x-1, x - 1, -x

// expect evidence = 1
// expect P((-2, 1.0, 4, 4, -5)) = 1/2
// expect P((-2, 1.0, 5, 5, -6)) = 1/2
// expect no warning
