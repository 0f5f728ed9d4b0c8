// Array.sum adds ints or reals, and a comprehension samples once for each element.
// Three fair bits total k in C(3, k) of 8 ways.
let bits = [| for i in 1 .. 3 -> sample (DiscreteUniform(2)) |]
Array.sum bits, Array.sum [| 0.5; 0.25 |]

// expect evidence = 1
// expect P((0, 0.75)) = 1/8
// expect P((1, 0.75)) = 3/8
// expect P((2, 0.75)) = 3/8
// expect P((3, 0.75)) = 1/8
// expect no warning
