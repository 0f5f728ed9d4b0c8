// The simplex has volume 1/4!, and each of its five gaps has mean 1/5.
let xs = [| for i in 1 .. 4 -> sample (Uniform(0.0, 1.0)) |]
let total = Array.sum xs
observe (total < 1.0)
total

// expect evidence = 1/24
// expect mean(total) = 4/5
