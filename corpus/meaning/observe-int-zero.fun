// Observing an int keeps the runs in which it is 0.
// Four of the 36 throws total 9, with a from 3 to 6.
let roll () = sample (DiscreteUniform(6)) + 1
let a, b = roll (), roll ()
observe (a + b - 9)
a

// expect evidence = 1/9
// expect P(3) = 1/4
// expect P(4) = 1/4
// expect P(5) = 1/4
// expect P(6) = 1/4
// expect mean(a) = 9/2
// expect variance(a) = 5/4
