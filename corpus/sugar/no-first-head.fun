// With three tosses, one run in eight has no head to find.
let tosses = List.init 3 (fun _ -> sample (Bernoulli(0.5)))
List.findIndex id tosses

// expect evidence = 7/8
// expect P(0) = 4/7
// expect warning lost-mass
