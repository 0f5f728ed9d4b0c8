// A finite model may be weighed by densities. The answer is then numeric, with its error.
// By Bayes' rule with the Gaussian density: 0.3 φ(2/3) / 3 against 0.7 φ(2).
let wide = sample (Bernoulli(0.3))
observe 2.0 (Normal(0.0, if wide then 3.0 else 1.0))
wide

// expect evidence ~ 0.06973847711146686 within 1e-15
// expect P(true) ~ 0.4580656457578803 within 1e-14
// expect no warning
