// Categorical and Discrete are one distribution, which divides its weights by their sum.
// The first draw is 0 or 2 in the ratio 2 : 6, and the second 0 or 1 in the ratio 1 : 2.
let first = sample (Categorical([| 2.0; 0.0; 6.0 |]))
let second = sample (Discrete([| 0.1; 0.2 |]))
first, second

// expect evidence = 1
// expect P((0, 0)) = 1/12
// expect P((0, 1)) = 1/6
// expect P((2, 0)) = 1/4
// expect P((2, 1)) = 1/2
// expect no warning
