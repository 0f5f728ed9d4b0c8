// Monty Hall: the player picks door 0, and the host, who never shows the car, opens door 2.
// The car at 0 weighs 1/3 * 1/2 and at 1 weighs 1/3, so switching wins two times in three.
let car = sample (DiscreteUniform(3))
let opened = if car = 0 then 1 + sample (DiscreteUniform(2)) else 3 - car
observe (opened = 2)
car

// expect evidence = 1/2
// expect P(0) = 1/3
// expect P(1) = 2/3
// expect no warning
