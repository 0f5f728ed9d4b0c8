// Literals, ranges and comprehensions; both spellings of an index; Length.
// Indices start at 0 and a range includes both ends, so squares is [| 1; 4; 9 |].
let listed = [| 5; 6; 7 |]
let range = [| 1 .. 3 |]
let squares = [| for k in range -> k * k |]
let shifted = [| for k in 0 .. 2 -> k + 1 |]
let i = sample (DiscreteUniform(2))
[| shifted.[i]; listed[2]; range.Length; range[2]; squares.[squares.Length - 1] |]

// expect evidence = 1
// expect P([|1; 7; 3; 3; 9|]) = 1/2
// expect P([|2; 7; 3; 3; 9|]) = 1/2
// expect no warning
