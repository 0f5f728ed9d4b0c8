// In F# the 9 goes to the array that `xs` held before, so the result is 5. Fun refuses.
let mutable xs = [| 1; 2 |]
xs[0] <- (xs <- [| 5; 6 |]; 9)
xs[0]

// expect error type
