// Constructor patterns nest, and so do matches; an outer rule resumes at the outer column.
// The five parcels are equally likely and give 0, 1, 5, 12 and -1.
type Shape = Dot | Box of int * int
type Parcel = Empty | Holds of Shape | Lost
let parcels = [| Empty; Holds Dot; Holds (Box (1, 5)); Holds (Box (3, 4)); Lost |]
match parcels.[sample (DiscreteUniform(5))] with
| Empty -> 0
| Holds (Box (1, height)) -> height
| Holds shape ->
    match shape with
    | Dot -> 1
    | Box (width, height) -> width * height
| Lost -> -1

// expect evidence = 1
// expect P(-1) = 1/5
// expect P(0) = 1/5
// expect P(1) = 1/5
// expect P(5) = 1/5
// expect P(12) = 1/5
// expect no warning
