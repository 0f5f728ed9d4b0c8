// Indentation opens and closes blocks, and an indented line continues an expression.
// A quarter of the mass gives 2 * 3 + 100, and the rest 1 + 10 + 100.
let heads = sample (Bernoulli(0.25))
let inner =
    let two =
        let one = 1
        one + one

    if heads then
        let factor = 3
        two * factor
    else
        1 +
            10
let total =
    inner
    + 100
total

// expect evidence = 1
// expect P(106) = 1/4
// expect P(111) = 3/4
// expect no warning
