// An `if` with no `else` is a unit, and a `;` on its line stays inside the branch.
// Heads weighs 1/2 * 2 * 3 * 5, and tails 1/2 * 5.
let heads = sample (Bernoulli(0.5))
if heads then score 2.0; score 3.0
score 5.0
heads

// expect evidence = 35/2
// expect P(false) = 1/7
// expect P(true) = 6/7
// expect no warning
