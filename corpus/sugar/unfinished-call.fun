// The call lacks an argument, so it would observe nothing.
let saw face die = observe (die = face)
let die = sample (DiscreteUniform(1, 6))
saw 6
die

// expect error type at line 4
