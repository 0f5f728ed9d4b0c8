// Each turn divides by a sample that its own observation keeps from 0.
let turn total i =
    let n = sample (DiscreteUniform(3))
    observe (n > 0)
    (total + 2 / n) % 2
Array.fold turn 0 [| 1 .. 500 |]

// run --engine exact
// expect P(0) = 1/2
// expect no warning
