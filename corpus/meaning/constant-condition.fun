// Only the chosen branch of a constant condition is built, so the two may differ in length.
let xs = if 1 < 2 then [| 7 |] else [| 8; 9 |]
xs.Length

// expect P(1) = 1
