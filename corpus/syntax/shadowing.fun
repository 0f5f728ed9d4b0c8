// A binding hides an earlier one, even at another type, and only until its block ends.
// n becomes 1 or 2; the inner block multiplies it by ten and leaves the outer n alone.
let n = sample (Bernoulli(0.25))
let n = if n then 1 else 0
let n = n + 1
let tens =
    let n = n * 10
    n
tens + n

// expect evidence = 1
// expect P(11) = 3/4
// expect P(22) = 1/4
// expect no warning
