// One of two children is a boy born on a Tuesday: are both boys?
// Of the 196 families, 14 + 14 - 1 = 27 have such a boy, and 7 + 7 - 1 = 13 of those have two boys.
let child () = sample (Bernoulli(0.5)), sample (DiscreteUniform(7))
let tuesdayBoy (boy, day) = boy && day = 1
let elder = child ()
let younger = child ()
observe (tuesdayBoy elder || tuesdayBoy younger)
fst elder && fst younger

// expect evidence = 27/196
// expect P(false) = 14/27
// expect P(true) = 13/27
// expect no warning
