// A three-state hidden Markov model with n observations.
// The expected figures were computed by a program written for this model alone.
data n : int
let move = [| [| 0.8; 0.1; 0.1 |]; [| 0.2; 0.7; 0.1 |]; [| 0.3; 0.3; 0.4 |] |]
let emit = [| 0.1; 0.5; 0.9 |]
let step state t =
    let next = sample (Categorical(move.[state]))
    observe (sample (Bernoulli(emit.[next])) = (t * t % 7 < 2))
    next
Array.fold step 0 [| 1 .. n |]

// run --engine exact --data n=2000
// expect log-evidence ~ -1341.93561121 within 1e-6
// expect P(0) ~ 0.832069444298 within 1e-10
// expect P(1) ~ 0.153559633857 within 1e-10
// expect P(2) ~ 0.0143709218453 within 1e-10
