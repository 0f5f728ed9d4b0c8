// `in` ends a binding on one line or at the end of one, and mixes with layout.
// With a at 0 or 1, b is (a + 1)^2 and c is 10.
let a = sample (DiscreteUniform(2)) in
let b = let next = a + 1 in next * next
let c = (let a = 5 in a + a) in a + b + c

// expect evidence = 1
// expect P(11) = 1/2
// expect P(15) = 1/2
// expect no warning
