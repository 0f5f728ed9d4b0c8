// A variable of the `seq` itself, and an assignment to something else, make no difference from F#.
let mutable total = 0
let walk =
    seq { let mutable position = 0
          for _ in 1 .. 2 do
              position <- position + sample (DiscreteUniform(2))
              yield position }
total <- 10
total + Seq.last walk

// expect P(11) = 1/2
// expect no warning
