// The value that was seen is read first, as it is written: 0 of 2 trials, and not 2 of 2.
let mutable n = 0
let trials () =
    n <- 2
    n
observe n (Binomial(trials (), 0.25))
n

// expect evidence = 9/16
