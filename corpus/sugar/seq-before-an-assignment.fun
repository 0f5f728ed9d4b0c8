// F# would double the array as it is at the sum, and give 30. The user is told.
let xs = [| 1; 2; 3 |]
let doubled = xs |> Seq.map ((*) 2)
xs[0] <- 10
Seq.sum doubled

// expect P(12) = 1
// expect warning eager-seq
