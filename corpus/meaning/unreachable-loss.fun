// No mass is lost where an earlier observation or zero score has removed the offending runs.
// The observation removes i = 3 and the score i = 0; then 6 / 2 / 1 weighs 1/4 and 6 / 3 / 2 weighs 2/4.
let divisors = [| 1; 2; 3 |]
let i = sample (DiscreteUniform(4))
observe (i < 3)
score (float i)
6 / divisors.[i] / i

// expect evidence = 3/4
// expect P(1) = 2/3
// expect P(3) = 1/3
// expect no warning
