// De Méré's two bets: a six in 4 throws of a die, and a double six in 24 throws of two.
// They lose with probability (5/6)^4 and (35/36)^24, so only the first is worth taking.
let someSix = sample (Binomial(4, 1.0 / 6.0)) > 0
let someDoubleSix = sample (Binomial(24, 1.0 / 36.0)) > 0
someSix, someDoubleSix

// expect evidence = 1
// expect P(someSix = false) = 625/1296
// expect P(someSix = true) = 671/1296
// expect P(someDoubleSix = false) = 11419131242070580387175083160400390625/22452257707354557240087211123792674816
// expect P(someDoubleSix = true) = 11033126465283976852912127963392284191/22452257707354557240087211123792674816
// expect no warning
