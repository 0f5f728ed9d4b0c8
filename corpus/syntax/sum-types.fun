// Sum types with payloads.
// Clear weighs 0.7 * 0.1, and Showers n weighs 0.1 * n / 4.
type Sky = Clear | Showers of int
let sky =
    if sample (Bernoulli(0.3)) then Showers (sample (DiscreteUniform(3)) + 1)
    else Clear
let wet =
    match sky with
    | Clear -> sample (Bernoulli(0.1))
    | Showers n -> sample (Bernoulli(float n / 4.0))
observe wet
sky

// expect evidence = 11/50
// expect P(Clear) = 7/22
// expect P(Showers 1) = 5/44
// expect P(Showers 2) = 5/22
// expect P(Showers 3) = 15/44
