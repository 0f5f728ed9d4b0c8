// Each count fixes the sample at its own point, with its own slope: k weighs φ(2 / k) / (3 k).
let k = 1 + sample (DiscreteUniform(3))
let x = sample (Gaussian(0.0, 1.0))
observe (float k * x = 2.0)
k

// run --engine ep
// expect P(k = 1) ~ 0.1918253353 within 1e-6
// expect evidence ~ 0.0938196658 within 1e-6
// expect no warning
