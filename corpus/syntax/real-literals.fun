// Every spelling of a real literal is an exact rational.
// The weight is 0.1 + 0.18 + 1 + 0.001 + 250 = 251.281.
score (0.1 + .18 + 1. + 1e-3 + 2.5E2)
0.1 + 0.2 = 0.3

// expect evidence = 251281/1000
// expect P(true) = 1
// expect no warning
