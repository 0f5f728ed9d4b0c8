// || evaluates both operands: the observation on its right always happens.
// Only the quarter of the mass with b true passes, and there `either` equals a.
let a = sample (Bernoulli(0.5))
let b = sample (Bernoulli(0.25))
let either = a || (observe b; false)
either, b

// expect evidence = 1/4
// expect P((false, true)) = 1/2
// expect P((true, true)) = 1/2
