// Every spelling of sample means the same.
// All three coins land true with probability 1/2 * 1/4 * 1/5, and two fair bits are added beside them.
let a = sample (Bernoulli(0.5))
let b = sample Bernoulli (0.25)
let c = sample (Bernoulli 0.2)
let d = random (DiscreteUniform(2))
let e = sample Binomial (1, 0.5)
a && b && c, d + e

// expect evidence = 1
// expect P((false, 0)) = 39/160
// expect P((false, 1)) = 39/80
// expect P((false, 2)) = 39/160
// expect P((true, 0)) = 1/160
// expect P((true, 1)) = 1/80
// expect P((true, 2)) = 1/160
// expect no warning
