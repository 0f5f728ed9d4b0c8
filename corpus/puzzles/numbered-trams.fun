// How many trams has a town with at most six, if two sightings show numbers 2 and 4?
// A fleet of n weighs 1/6 * 1/n^2 from n = 4 up.
let fleet = sample (DiscreteUniform(6)) + 1
for seen in [| 2; 4 |] do
    observe (sample (DiscreteUniform(fleet)) + 1 = seen)
fleet

// expect evidence = 469/21600
// expect P(4) = 225/469
// expect P(5) = 144/469
// expect P(6) = 100/469
// expect mean(fleet) = 2220/469
// expect variance(fleet) = 136800/219961
// expect no warning
