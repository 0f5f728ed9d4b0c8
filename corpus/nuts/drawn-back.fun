// The states are summed out and drawn back. Expected: the 16 paths, each integrated over `stay`.
let stay = sample (Beta(1.0, 1.0))
let step high = if high then sample (Bernoulli(stay)) else not (sample (Bernoulli(stay)))
let states = Array.scan (fun high _ -> step high) (sample (Bernoulli(0.5))) [| 1 .. 3 |]
for (high, y) in Array.zip states [| 0.2; 1.9; 2.3; 0.1 |] do observe y (Normal((if high then 2.0 else 0.0), 1.0))
let second = states[1]
stay, second

// run --engine nuts
// expect mean(stay) ~ 0.456922 within 0.015
// expect P(second = true) ~ 0.824367 within 0.015
// expect no warning
