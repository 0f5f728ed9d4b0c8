// A branch that always fails has no say in the length of the result.
// The index is out of range, so only the other half of the mass is left.
let rows = [| [| 1 |]; [| 1; 2 |] |]
if sample (Bernoulli(0.5)) then rows.[5] else rows.[1]

// expect evidence = 1/2
// expect P([|1; 2|]) = 1
// expect warning lost-mass
