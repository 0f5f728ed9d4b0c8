// A constructor pattern under `let` takes parentheses, and `fun` defines a function.
type Box = Box of int
let (Box n) = Box 4
let double = fun x -> 2 * x
double n

// expect P(8) = 1
