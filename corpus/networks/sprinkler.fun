// Wet grass has two causes that share a parent, so the network has a loop.
// By enumeration of the 14 joint outcomes of positive probability.
let cloudy = sample (Bernoulli(0.5))
let sprinkler = sample (Bernoulli(if cloudy then 0.1 else 0.5))
let rain = sample (Bernoulli(if cloudy then 0.8 else 0.2))
let soaking =
    if sprinkler && rain then 0.99
    elif sprinkler || rain then 0.9
    else 0.0
observe (sample (Bernoulli(soaking)))
sprinkler, rain

// expect evidence = 6471/10000
// expect P((false, true)) = 410/719
// expect P((true, false)) = 210/719
// expect P((true, true)) = 99/719
// expect P(sprinkler = false) = 410/719
// expect P(sprinkler = true) = 309/719
// expect P(rain = false) = 210/719
// expect P(rain = true) = 509/719
// expect no warning
