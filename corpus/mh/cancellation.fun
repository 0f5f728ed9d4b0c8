// The mean is -39, but in doubles the rate is 0 below -36.7. The sampler must say so.
let x = sample (Normal(-40.0, 1.0))
observe 1 (Poisson(log (1.0 + exp x)))
x

// run --engine mh --samples 4000
// expect warning not-converged
