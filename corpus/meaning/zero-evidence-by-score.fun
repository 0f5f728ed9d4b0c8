// A score of zero on every remaining run is blamed for zero evidence.
// The observation leaves only n = 0, which is then scored by 0.
let n = sample (DiscreteUniform(3))
observe n
score (float n)
n

// expect error zero-evidence at line 5
