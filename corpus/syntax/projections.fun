// Projections chain to the left and right, and agree with fst and snd.
// The pair is ((n, 2), (3, 4)) with n at 0 or 1.
let p = (sample (DiscreteUniform(2)), 2), (3, 4)
p.1.1, p.1.2 * p.2.2, fst (snd p), snd p.1

// expect evidence = 1
// expect P((0, 8, 3, 2)) = 1/2
// expect P((1, 8, 3, 2)) = 1/2
// expect P(result.1 = 0) = 1/2
// expect P(result.1 = 1) = 1/2
// expect P(result.2 = 8) = 1
// expect P(result.3 = 3) = 1
// expect no warning
