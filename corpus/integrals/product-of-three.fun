// The figure is mpmath's integral of the density of a product of two Gammas, a Bessel function, times a Gamma's tail.
let draw () = sample (Gamma(2.5, 1.0))
observe (draw () * draw () * draw () < 3.0)

// run --engine oracle
// expect evidence ~ 0.1944427139 within 1e-4
