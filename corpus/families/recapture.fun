// Of 15 fish that are caught, 3 are among the 10 that were marked. The sum over the population is by mpmath.
let fish = 15 + sample (Poisson(35.0))
observe 3 (Hypergeometric(fish, 10, 15))
fish

// expect mean(fish) ~ 50.05834580932 within 1e-7
// expect no warning
