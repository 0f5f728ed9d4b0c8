// One score is 1e30 times the other, and the run that has it is then ruled out.
let n = sample (DiscreteUniform(3))
score (if n = 0 then 1e30 else float n)
observe (n > 0)
n

// expect P(2) = 2/3
// expect evidence = 1
