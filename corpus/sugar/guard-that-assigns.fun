// F# reads the elements again for the second rule, and so gives 7. Fun has read them once, and refuses.
let xs = [| 1; 2 |]
match xs with
| [| _; b |] when (xs[0] <- 7; b > 5) -> b
| [| a; _ |] -> a
| _ -> 0

// expect error type
