// Names are resolved before constant conditions are folded.
// The branch never runs, but nothing binds `missing`.
let n = sample (DiscreteUniform(6))
if false then
    observe missing
n

// expect error type at line 5
