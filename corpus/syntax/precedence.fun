// Products bind before sums, both to the left; comparisons before &&, and && before ||.
// With n at 2 or 3: 20 - n - 3 * n, then (24 / n / 2) % 5, then true only for n = 2.
let n = 2 + sample (DiscreteUniform(2))
20 - n - 3 * n, 24 / n / 2 % 5, n + 1 <= 3 || n >= 3 && false

// expect evidence = 1
// expect P((8, 4, false)) = 1/2
// expect P((12, 1, true)) = 1/2
// expect no warning
