// Red tends to beat green, green to beat blue, and blue to beat red, each five times in nine.
// By enumeration of the 27 joint outcomes.
let roll faces = faces.[sample (DiscreteUniform(3))]
let red = roll [| 2; 4; 9 |]
let green = roll [| 1; 6; 8 |]
let blue = roll [| 3; 5; 7 |]
red > green, green > blue, blue > red

// expect evidence = 1
// expect P((false, false, true)) = 2/27
// expect P((false, true, false)) = 2/27
// expect P((false, true, true)) = 8/27
// expect P((true, false, false)) = 5/27
// expect P((true, false, true)) = 5/27
// expect P((true, true, false)) = 5/27
// expect P(result.1 = false) = 4/9
// expect P(result.1 = true) = 5/9
// expect P(result.2 = false) = 4/9
// expect P(result.2 = true) = 5/9
// expect P(result.3 = false) = 4/9
// expect P(result.3 = true) = 5/9
// expect no warning
