// The edge of the inner integral sweeps across its mass while the outer latent moves by a millionth.
// A ratio of standard Gaussians is Cauchy.
let x = sample (Gaussian(0.0, 1.0))
let y = sample (Gaussian(0.0, 1.0))
x / y < 0.000001

// expect P(true) ~ 0.50000031830989 within 1e-10
