// It holds only beyond 1e94 deviations, where all the mass lies within 1e-94 of the edge.
let x = sample (Normal(0.0, 1.0))
1e-12 / (x * x) <= 1e-200

// run --engine oracle
// expect P(false) ~ 1 within 1e-9
