// The modes at -3 and 3 have equal mass, and no trajectory crosses between them.
let x = sample (Normal(0.0, 5.0))
observe 9.0 (Normal(x * x, 0.1))
x

// run --engine nuts
// expect warning not-converged
