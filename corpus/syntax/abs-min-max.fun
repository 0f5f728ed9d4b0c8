// float, and abs, min and max at both numeric types.
// n is -3 or 2, and x is half of it.
let n = if sample (Bernoulli(0.5)) then -3 else 2
let x = float n / 2.0
abs n, min n 0, max n 0, abs x, min x 0.5, max x 0.5

// expect evidence = 1
// expect P((2, 0, 2, 1.0, 0.5, 1.0)) = 1/2
// expect P((3, -3, 0, 1.5, -1.5, 0.5)) = 1/2
// expect no warning
