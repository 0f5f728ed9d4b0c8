// An observed equality of real arrays goes element by element, restricting to each atom.
// Two of the nine pairs have sum 2 and product 0.
let a = sample (DiscreteUniform(3))
let b = sample (DiscreteUniform(3))
observe ([| float (a + b); float (a * b) |] = [| 2.0; 0.0 |])
a, b

// expect evidence = 2/9
// expect P((0, 2)) = 1/2
// expect P((2, 0)) = 1/2
// expect no warning
