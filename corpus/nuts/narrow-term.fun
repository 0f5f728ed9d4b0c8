// The narrow term holds over half the mass, in a basin that no start falls in.
let xs = [| for _ in 1 .. 6 -> sample (Normal(0.0, 3.0)) |]
let near centre spread = Array.fold (fun p x -> p * pdf (Normal(x, spread)) centre) 1.0 xs
score (near 2.0 0.05 + near (-2.0) 1.0)
xs[0]

// run --engine nuts
// expect warning not-converged
