// The result is `x` to 17 digits, but doubles make it 0.
let x = sample (Uniform(0.0, 1.0))
log (1.0 + 1e-17 * x) * 1e17

// run --engine nuts
// expect warning not-converged
