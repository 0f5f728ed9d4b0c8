// score multiplies the weight of a run, so evidence can pass 1.
// Each k weighs 2.5 k / 4, and these sum to 15/4.
let k = sample (DiscreteUniform(4))
score (float k * 2.5)
k

// expect evidence = 15/4
// expect P(1) = 1/6
// expect P(2) = 1/3
// expect P(3) = 1/2
// expect no warning
