// `log 0` is outside the domain, so the half of the runs that take it are lost.
log (float (sample (DiscreteUniform(2))))

// expect evidence = 1/2
// expect P(0.0) = 1
// expect warning lost-mass
