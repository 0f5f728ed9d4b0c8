// Two densities are in the same unit, so there is nothing to warn of.
let wide = sample (Bernoulli(0.5))
if wide then observe (sample (Uniform(-2.0, 2.0))) else observe (sample (Uniform(-1.0, 1.0)))
wide

// expect P(true) = 1/3
// expect no warning
