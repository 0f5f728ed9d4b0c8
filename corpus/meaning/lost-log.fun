// The logarithm of a negative loses the run.
// A quarter of the mass asks for log (-1), and the rest for log 1, which is 0.
log (if sample (Bernoulli(0.25)) then -1.0 else 1.0)

// expect evidence = 3/4
// expect P(0.0) = 1
// expect warning lost-mass
