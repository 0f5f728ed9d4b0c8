// The square root of a negative loses the run, and that of zero does not.
// Of -1, 0 and 1, the last two are their own roots.
sqrt (float (sample (DiscreteUniform(3)) - 1))

// expect evidence = 2/3
// expect P(0.0) = 1/2
// expect P(1.0) = 1/2
// expect warning lost-mass
