// Tuples nest to the right.
// The last two components are 2 + 3 and 3 * 2, whatever the coin shows.
let t = sample (Bernoulli(0.25)), 2, 3
let a, (b, c) = t
t.1, t.2.1 + c, snd (snd t) * b

// expect P((true, 5, 6)) = 1/4
// expect P((false, 5, 6)) = 3/4
