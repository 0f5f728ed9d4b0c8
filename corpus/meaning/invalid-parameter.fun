// An invalid parameter gives the zero measure, even where the sample is never used.
// The broken quarter of the mass meets Bernoulli(1.5) and is lost.
let broken = sample (Bernoulli(0.25))
let unused = sample (Bernoulli(if broken then 1.5 else 0.5))
broken

// expect evidence = 3/4
// expect P(false) = 1
// expect warning lost-mass
