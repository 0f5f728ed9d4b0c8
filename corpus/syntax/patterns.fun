// Patterns nest, and a wildcard or unit pattern still runs what it binds.
// The observation halves the mass, and the sum is a + 20 + 30.
let (a, _), (b, (_, c)) = (sample (DiscreteUniform(2)), true), (20, (0.5, 30))
let _ = observe (sample (Bernoulli(0.5)))
let () = ()
a + b + c

// expect evidence = 1/2
// expect P(50) = 1/2
// expect P(51) = 1/2
// expect no warning
