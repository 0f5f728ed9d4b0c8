// A host who opens one of the other doors at random, and happens to miss the car, favours neither.
// The car at 0 and the car at 1 each weigh 1/3 * 1/2.
let car = sample (DiscreteUniform(3))
let opened = 1 + sample (DiscreteUniform(2))
observe (opened = 2)
observe (car <> opened)
car

// expect evidence = 1/3
// expect P(0) = 1/2
// expect P(1) = 1/2
// expect no warning
