// The coins are independent of the race, and stay exact. The winner is the greatest of 12 Gaussians.
let (a, b) = (sample (Bernoulli(0.5)), sample (Bernoulli(0.25)))
observe (a || b)
let pace = [| for _ in 1 .. 12 -> sample (Normal(0.0, 1.0)) |]
for i in 1 .. 11 do observe (pace[i - 1] > pace[i])
let winner = pace[0]
a, winner

// expect P(a = true) = 4/5
// expect mean(winner) ~ 1.629228 within 0.03
// expect no warning
