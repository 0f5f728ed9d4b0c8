// = and <> compare tuples, arrays, sums and units by their contents.
// Each of the first three comparisons turns on whether n is 1, which has probability 1/3.
type Slot = Vacant | Taken of int
let n = sample (DiscreteUniform(3))
let slot = if n = 0 then Vacant else Taken n
((n, true) = (1, true)), ([| 0; n |] <> [| 0; 1 |]), (slot = Taken 1), (() = ())

// expect evidence = 1
// expect P((false, true, false, true)) = 2/3
// expect P((true, false, true, true)) = 1/3
// expect no warning
