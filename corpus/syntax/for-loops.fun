// Loops over a range, over an array of tuples, and over an empty range, which never runs.
// n = 1 is removed, and the others weigh 1/3 * 3! * (n + 1) (n + 2).
let n = sample (DiscreteUniform(3))
for k in 1 .. 3 do score (float k)
for (extra, banned) in [| (1, 1); (2, 7) |] do
    observe (n <> banned)
    score (float (n + extra))
for k in 1 .. 0 do
    observe false
n

// expect evidence = 28
// expect P(0) = 1/7
// expect P(2) = 6/7
// expect no warning
