// A joint posterior with few rows, under constraints between every two parts.
// Seven queens can be placed in 40 ways, out of 7^7.
let column = [| for row in 0 .. 6 -> sample (DiscreteUniform(7)) |]
for a in 0 .. 6 do
    for b in 0 .. a - 1 do
        observe (column.[a] <> column.[b] && abs (column.[a] - column.[b]) <> a - b)
column

// run --engine exact
// expect evidence = 40/823543
// expect P([|0; 2; 4; 6; 1; 3; 5|]) = 1/40
