// A type with no cases enumerates the names in a table, whose columns are chosen by field name.
// By enumeration of the 64 joint outcomes.
type Club
data results : (winner: Club * loser: Club)[]
let strong = [| for club in Club -> sample (Bernoulli(0.5)) |]
for (winner, loser) in results do
    let chance =
        if strong.[winner] = strong.[loser] then 0.5
        elif strong.[winner] then 0.8
        else 0.2
    observe (sample (Bernoulli(chance)))
strong

// run --data results=data-enumeration.csv
// expect evidence = 109/800
// expect P(strong[Otters] = false) = 49/218
// expect P(strong[Otters] = true) = 169/218
// expect P(strong[Herons] = false) = 1/2
// expect P(strong[Herons] = true) = 1/2
// expect P(strong[Voles] = false) = 169/218
// expect P(strong[Voles] = true) = 49/218
// expect no warning
