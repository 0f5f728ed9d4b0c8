// A `seq` is a list here, so both sums are of the same rolls. F# would roll again, and the user is told.
let rolls = Seq.init 2 (fun _ -> sample (DiscreteUniform(1, 6)))
Seq.sum rolls = Seq.sum rolls

// expect P(true) = 1
// expect warning eager-seq
