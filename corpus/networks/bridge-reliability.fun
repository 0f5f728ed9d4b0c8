// Five links in a bridge, each up nine times in ten: is the crossing link up when no route is?
// With it up, the network fails with probability 1 - 0.99^2; with it down, (1 - 0.81)^2.
let up () = sample (Bernoulli(0.9))
let northIn, southIn = up (), up ()
let northOut, southOut = up (), up ()
let crossing = up ()
let north = northIn || (southIn && crossing)
let south = southIn || (northIn && crossing)
observe (not ((north && northOut) || (south && southOut)))
crossing

// expect evidence = 269/12500
// expect P(false) = 361/2152
// expect P(true) = 1791/2152
// expect no warning
