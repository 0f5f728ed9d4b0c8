// A guard runs once, even where both alternatives of its pattern match.
// Three of the four pairs match, and the guard then passes half the time: 3/4 × 1/2.
let a = sample (Bernoulli(0.5))
let b = sample (Bernoulli(0.5))
match a, b with
| (true, _) | (_, true) when sample (Bernoulli(0.5)) -> 1
| _ -> 0

// expect P(1) = 3/8
// expect P(0) = 5/8
// expect no warning
