// Declared data must be given a value.
// Nothing binds `sides`, so its declaration is blamed.
data sides : int
sample (DiscreteUniform(sides))

// expect error data at line 3
