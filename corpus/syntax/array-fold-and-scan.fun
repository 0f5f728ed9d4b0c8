// Array.fold and Array.scan run left to right with a `fun`; scan keeps the initial state.
// From 1 or 2, the fold appends the digits 3 and 4, and the scan subtracts them in turn.
let start = 1 + sample (DiscreteUniform(2))
let number = Array.fold (fun total digit -> 10 * total + digit) start [| 3; 4 |]
let balances = Array.scan (fun left cost -> left - cost) start [| 3; 4 |]
number, balances

// expect evidence = 1
// expect P((134, [|1; -2; -6|])) = 1/2
// expect P((234, [|2; -1; -5|])) = 1/2
// expect no warning
