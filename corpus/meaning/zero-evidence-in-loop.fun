// Zero evidence is blamed on the observation inside the loop, not on the loop or a later line.
// The three passes remove the three values one by one.
let n = sample (DiscreteUniform(3))
for k in 0 .. 2 do
    observe (n <> k)
observe (n >= 0)
n

// expect error zero-evidence at line 5
