// Symbols as they come out of a PDF.
// Of the six values -2 to 3, only 0 and 2 pass.
let n = sample (DiscreteUniform(6)) − 2
observe (n ≥ 0 && n ≠ 1 && n × 2 ≤ 4)
n

// expect evidence = 1/3
// expect P(0) = 1/2
// expect P(2) = 1/2
