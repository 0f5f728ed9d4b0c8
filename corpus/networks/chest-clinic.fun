// Lauritzen and Spiegelhalter's Asia network: a breathless traveller with an abnormal X-ray.
// By enumeration of the 128 joint outcomes.
let flip p = sample (Bernoulli(p))
let travelled = flip 0.01
let smokes = flip 0.5
let tuberculosis = flip (if travelled then 0.05 else 0.01)
let cancer = flip (if smokes then 0.1 else 0.01)
let bronchitis = flip (if smokes then 0.6 else 0.3)
let either = tuberculosis || cancer
let abnormalXray = flip (if either then 0.98 else 0.05)
let breathless =
    if either then flip (if bronchitis then 0.9 else 0.7)
    else flip (if bronchitis then 0.8 else 0.1)
observe (travelled && abnormalXray && breathless)
tuberculosis, cancer, bronchitis

// expect evidence = 3952907/4000000000
// expect P((false, false, false)) = 100035/3952907
// expect P((false, false, true)) = 636120/3952907
// expect P((false, true, false)) = 87514/564701
// expect P((false, true, true)) = 150822/564701
// expect P((true, false, false)) = 103194/564701
// expect P((true, false, true)) = 105462/564701
// expect P((true, true, false)) = 4606/564701
// expect P((true, true, true)) = 7938/564701
// expect P(tuberculosis = false) = 343501/564701
// expect P(tuberculosis = true) = 221200/564701
// expect P(cancer = false) = 313821/564701
// expect P(cancer = true) = 250880/564701
// expect P(bronchitis = false) = 1467233/3952907
// expect P(bronchitis = true) = 2485674/3952907
// expect no warning
