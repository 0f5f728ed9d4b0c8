// A multiple of `atan 1.0` is known as an angle, so these are exact.
let pi = 4.0 * atan 1.0
let n = sample (DiscreteUniform(3))
sin (pi * float n), cos (pi * float n / 3.0), tan (pi / 4.0)

// expect P((0.0, 1.0, 1.0)) = 1/3
// expect P((0.0, 0.5, 1.0)) = 1/3
// expect P((0.0, -0.5, 1.0)) = 1/3
