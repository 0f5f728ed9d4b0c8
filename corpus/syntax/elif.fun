// An `elif` chain takes the first branch whose condition holds.
// Of the digits 0 to 9, one is below 1, two more are below 3, and three more below 6.
let digit = sample (DiscreteUniform(10))
if digit < 1 then 1
elif digit < 3 then 2
elif digit < 6 then 3
else 4

// expect evidence = 1
// expect P(1) = 1/10
// expect P(2) = 1/5
// expect P(3) = 3/10
// expect P(4) = 2/5
// expect no warning
