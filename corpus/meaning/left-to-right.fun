// Operands run left to right, so an observation on the left shields a division on the right.
// d = 0 is removed before it can divide, which leaves 6 / 1 and 6 / 2.
let d = sample (DiscreteUniform(3))
(observe (d > 0); 0) + 6 / d

// expect evidence = 2/3
// expect P(3) = 1/2
// expect P(6) = 1/2
// expect no warning
