// Line comments and nested block comments hide what is in them, wherever they stand.
// No observation runs, so n + 10 is uniform on two values.
(* An outer comment (* with one inside *)
   observe false
*)
let n = sample (DiscreteUniform(2)) // observe false (* opens nothing
let m =
// A comment to the left of a block does not close it.
    n (* between operands *) + 10
m

// expect evidence = 1
// expect P(10) = 1/2
// expect P(11) = 1/2
// expect no warning
