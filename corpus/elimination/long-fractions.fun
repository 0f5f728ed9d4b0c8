// Large tables of long numbers. A uniform residue stays uniform, however it is shifted.
let weights = [| for i in 1 .. 40 -> 1.0 / float (1000003 + i * i) |]
let shift x i = (x + sample (Categorical(weights))) % 40
Array.fold shift (sample (DiscreteUniform(40))) [| 1 .. 12 |]

// run --engine exact
// expect P(7) = 1/40
