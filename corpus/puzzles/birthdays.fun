// Do two of four people share a weekday of birth?
// All four differ in 7 * 6 * 5 * 4 of the 7^4 ways; by symmetry the first is fixed at day 0.
let weekday () = sample (DiscreteUniform(7))
let a, b, c, d = 0, weekday (), weekday (), weekday ()
a = b || a = c || a = d || b = c || b = d || c = d

// expect evidence = 1
// expect P(false) = 120/343
// expect P(true) = 223/343
// expect no warning
