// sqrt, exp and log stay exact at the points where their value is rational.
// The roots of 2.25 and 4 are 1.5 and 2; exp 0 is 1 and log 1 is 0.
let square = if sample (Bernoulli(0.25)) then 2.25 else 4.0
sqrt square + exp 0.0 + log 1.0

// expect evidence = 1
// expect P(2.5) = 1/4
// expect P(3.0) = 3/4
// expect no warning
