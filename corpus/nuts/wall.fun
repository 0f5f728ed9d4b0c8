// No coordinate keeps to a disc, so trajectories end at its edge. The square of the radius is uniform.
let (x, y) = (sample (Uniform(-1.0, 1.0)), sample (Uniform(-1.0, 1.0)))
observe (x * x + y * y < 1.0)
let square = x * x + y * y
square

// run --engine nuts
// expect mean(square) ~ 0.5 within 0.02
// expect no warning
