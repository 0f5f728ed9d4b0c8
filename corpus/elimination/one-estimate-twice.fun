// The same operation on the same number gives the same irrational.
sqrt 2.0 <= sqrt 2.0

// run --engine exact
// expect P(true) = 1
