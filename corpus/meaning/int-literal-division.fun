// Two int literals divide as ints, and a negative divisor truncates toward zero too.
// 1 / 2 is 0 beside the real 0.5; 7 / -2 is -3 and -7 / -2 is 3.
let n = if sample (Bernoulli(0.25)) then -7 else 7
1 / 2, 1.0 / 2.0, n / (-2)

// expect evidence = 1
// expect P((0, 0.5, -3)) = 3/4
// expect P((0, 0.5, 3)) = 1/4
// expect no warning
