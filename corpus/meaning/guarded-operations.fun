// An index, a root, a score and a parameter lose nothing inside a branch that keeps them in range.
// n = 0 weighs 1/4 * 2 * 1 * 1/2, n = 1 weighs 1/4 * 3 * 2 * 1, and the other two 1/4 each.
let weights = [| 2.0; 3.0 |]
let n = sample (DiscreteUniform(4)) - 1
if n >= 0 && n < 2 then
    score (weights.[n])
    score (sqrt (float n) + 1.0)
    observe (sample (Bernoulli(float (n + 1) / 2.0)))
n

// expect evidence = 9/4
// expect P(-1) = 1/9
// expect P(0) = 1/9
// expect P(1) = 2/3
// expect P(2) = 1/9
// expect no warning
