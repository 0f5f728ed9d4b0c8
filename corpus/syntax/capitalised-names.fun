// A name may start with a capital when no constructor has that name.
// Three of the nine pairs have the first above the second.
let Draw () = sample (DiscreteUniform(3))
let Ines, Omar = Draw (), Draw ()
observe (Ines > Omar)
Ines, Omar

// expect evidence = 1/3
// expect P((1, 0)) = 1/3
// expect P((2, 0)) = 1/3
// expect P((2, 1)) = 1/3
// expect P(Ines = 1) = 1/3
// expect P(Ines = 2) = 2/3
// expect no warning
