// A result of many parts with few values: its joint posterior must not be built over all the parts at once.
// Each of the 40 positions is the one that is set with probability 1/40.
let position = sample (DiscreteUniform(40))
let noise = [| for i in 0 .. 39 -> sample (Bernoulli(0.5)) |]
for i in 0 .. 39 do observe (noise.[i] = (i = position))
noise

// run --engine exact
// expect evidence = 1/1099511627776
// expect P(noise[7] = true) = 1/40
// expect P([|true; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false; false|]) = 1/40
