// The scale integrates to a Bessel function, and mpmath then sums over the shape.
let k = sample (Exponential(0.2))
let th = sample (Exponential(1.0))
for y in [| 1.2; 3.4; 0.7; 2.2; 5.1 |] do observe y (Gamma(k, th))
k, th

// expect log-evidence ~ -11.24577246482287 within 1e-8
// expect mean(k) ~ 2.562673934074634 within 1e-8
