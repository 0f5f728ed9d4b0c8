// Scalar data of each base type; an int may set a length.
// A Binomial(3, 1/4) count with the 27/64 at zero removed.
data n : int
data bias : real
data anyHeads : bool
let heads = Array.sum [| for i in 1 .. n -> if sample (Bernoulli(bias)) then 1 else 0 |]
observe (anyHeads = (heads > 0))
heads

// run --data n=3 --data bias=0.25 --data anyHeads=true
// expect evidence = 37/64
// expect P(1) = 27/37
// expect P(2) = 9/37
// expect P(3) = 1/37
// expect no warning
