// Annotations on names and parameters, with `float` as another name for `real`.
// The coin has bias 0.25 * 3, and picks 4 over 5.
let (p: real) = 0.25
let (pair: int * bool) = (3, true)
let (choices: int[]) = [| 4; 5 |]
let flip (step: float) (times: int) = sample (Bernoulli(step * float times))
if flip p (fst pair) then choices.[0] else choices.[1]

// expect evidence = 1
// expect P(4) = 3/4
// expect P(5) = 1/4
// expect no warning
