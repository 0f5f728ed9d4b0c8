// A value for data must have the declared type.
// 2.5 is not an int.
data sides : int
sample (DiscreteUniform(sides))

// run --data sides=2.5
// expect error data
