// A positive test for a rare disease.
// The epidemiology model of Borgström et al., section 4.4. Ill weighs 0.01 * 0.8, well 0.99 * 0.096.
let ill = sample (Bernoulli(0.01))
let positive =
    if ill then sample (Bernoulli(0.8))
    else sample (Bernoulli(0.096))
observe positive
ill

// expect evidence = 322/3125
// expect P(false) = 297/322
// expect P(true) = 25/322
