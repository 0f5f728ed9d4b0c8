// int is unbounded.
// The two results are (2^63 - 1)^2 and 2^126.
let n = 9223372036854775807 + sample (DiscreteUniform(2))
n * n

// expect evidence = 1
// expect P(85070591730234615847396907784232501249) = 1/2
// expect P(85070591730234615865843651857942052864) = 1/2
