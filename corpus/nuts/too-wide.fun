let hand = [| for _ in 1 .. 8 -> sample (DiscreteUniform(52)) |]
for i in 0 .. 7 do
    for j in 0 .. i - 1 do observe (hand[i] <> hand[j])
hand[0]

// run --engine nuts
// expect error limit
