// Where k is 0 the product is an atom, and that beats the densities of all other k.
let k = sample (Poisson(1.0))
let x = sample (Gaussian(0.0, 1.0))
observe (float k * x)
k

// expect evidence ~ 0.36787944117144 within 1e-9
// expect mean(k) = 0
