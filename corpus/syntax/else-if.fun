// `else if` on one line is `elif`.
let n = sample (DiscreteUniform(4))
if n = 0 then 10
else if n = 1 then 20
else 30

// expect P(20) = 1/4
// expect P(30) = 1/2
