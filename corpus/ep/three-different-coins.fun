// No table alone rules any state out.
let coins = [| for i in 0 .. 2 -> sample (Bernoulli(0.5)) |]
for i in 0 .. 2 do observe (coins.[i] <> coins.[(i + 1) % 3])
coins

// run --engine ep
// expect error zero-evidence
