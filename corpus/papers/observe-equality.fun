// M' of Borgström et al., section 3.4: one observed equality denotes the same measure as M_if.
// The coins agree on true with weight 0.5 * 0.1 and on false with weight 0.5 * 0.9.
let fair = sample (Bernoulli(0.5))
let rare = sample (Bernoulli(0.1))
observe (fair = rare)
rare

// expect evidence = 1/2
// expect P(false) = 9/10
// expect P(true) = 1/10
// expect no warning
