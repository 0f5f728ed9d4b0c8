// Arrays of different lengths are unequal, and may stand side by side.
let rows = [| [| 1 |]; [| 1; 2 |] |]
rows.[0] = rows.[1], rows.[1].Length

// expect P((false, 2)) = 1
