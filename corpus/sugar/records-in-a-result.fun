// Each field has a marginal of its own, also within an array.
type Roll = { Face: int; IsHigh: bool }
let roll () =
    let face = sample (DiscreteUniform(1, 4))
    { Face = face; IsHigh = face > 3 }
let first, others = roll (), List.init 2 (fun _ -> roll ())
first, others

// expect mean(first.Face) = 5/2
// expect P(others[1].IsHigh = true) = 1/4
