// Pólya's urn: each ball drawn goes back with another of its colour, so the final count is uniform.
// Each of the C(4, k) orders with k red draws has probability k! (4 - k)! / 5!, which makes 1/5.
let draw (red, blue) turn =
    if sample (Bernoulli(float red / float (red + blue))) then (red + 1, blue)
    else (red, blue + 1)
let red, blue = Array.fold draw (1, 1) [| 1 .. 4 |]
red

// expect evidence = 1
// expect P(1) = 1/5
// expect P(2) = 1/5
// expect P(3) = 1/5
// expect P(4) = 1/5
// expect P(5) = 1/5
// expect mean(red) = 3
// expect variance(red) = 2
// expect no warning
