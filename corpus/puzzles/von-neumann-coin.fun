// Von Neumann's fair coin from a bent one: toss twice, and keep the first toss if the two differ.
// Both orders weigh 0.3 * 0.7.
let bent () = sample (Bernoulli(0.3))
let first, second = bent (), bent ()
observe (first <> second)
first

// expect evidence = 21/50
// expect P(false) = 1/2
// expect P(true) = 1/2
// expect no warning
