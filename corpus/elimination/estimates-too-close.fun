// Doubles cannot tell these apart.
exp 1.0 < exp (1.0 + 1e-30)

// run --engine exact
// expect error unsupported at line 2
