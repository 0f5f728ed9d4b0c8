// Bertrand's box: having drawn a gold coin, is the other coin in the box gold too?
// Three of the six coins are gold, and two of those three share a box.
let gold = [| [| true; true |]; [| true; false |]; [| false; false |] |]
let box = gold.[sample (DiscreteUniform(3))]
let drawer = sample (DiscreteUniform(2))
observe (box.[drawer])
box.[1 - drawer]

// expect evidence = 1/2
// expect P(false) = 1/3
// expect P(true) = 2/3
// expect no warning
