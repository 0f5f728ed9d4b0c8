// The joint would have 81 million rows, so only the marginals are found.
sample (DiscreteUniform(9000)), sample (DiscreteUniform(9000))

// run --engine exact
// expect mean(result.2) = 8999/2
