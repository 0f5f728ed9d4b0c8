// Mass that reaches a bad division is reported, even though a later observation would have removed it.
// The measure is that of left-to-right.fun, whose operands are in the other order.
let d = sample (DiscreteUniform(3))
6 / d + (observe (d > 0); 0)

// expect evidence = 2/3
// expect P(3) = 1/2
// expect P(6) = 1/2
// expect warning lost-mass
