// Observation does not normalise, so a branch keeps only the mass that passes.
// M_if of Borgström et al., section 3.4. The runs that pass weigh 0.5 * 0.1 and 0.5 * 0.9.
let fair = sample (Bernoulli(0.5)) in
let rare = sample (Bernoulli(0.1)) in
let u = if fair then observe (rare = true) else observe (rare = false) in
rare

// expect evidence = 1/2
// expect P(false) = 9/10
// expect P(true) = 1/10
