// Two illnesses and two noisy-or symptoms with leaks: a fever, but no cough.
// By enumeration of the 256 joint outcomes.
let cold = sample (Bernoulli(0.2))
let flu = sample (Bernoulli(0.05))
let causes present strength = present && sample (Bernoulli(strength))
let fever = causes cold 0.3 || causes flu 0.9 || sample (Bernoulli(0.01))
let cough = causes cold 0.6 || causes flu 0.4 || sample (Bernoulli(0.05))
observe fever
observe (not cough)
cold, flu

// expect evidence = 13012549/250000000
// expect P((false, false)) = 95000/684871
// expect P((false, true)) = 270300/684871
// expect P((true, false)) = 291650/684871
// expect P((true, true)) = 27921/684871
// expect P(cold = false) = 365300/684871
// expect P(cold = true) = 319571/684871
// expect P(flu = false) = 35150/62261
// expect P(flu = true) = 27111/62261
// expect no warning
