// In doubles these three ints would be one, and their remainders wrong.
let n = 9007199254740992 * 1024 + sample (DiscreteUniform(3))
(-n) % 3, -n / 7 % 10

// expect P((-2, -1)) = 1/3
