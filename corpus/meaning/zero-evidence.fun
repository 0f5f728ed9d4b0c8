// No run is valid: the message points at the observation that removed the last one.
// The first observation leaves 4 and 5, and neither is below 2.
let n = sample (DiscreteUniform(6))
observe (n > 3)
observe (n < 2)
observe (n <> 4)
n

// expect error zero-evidence at line 5
