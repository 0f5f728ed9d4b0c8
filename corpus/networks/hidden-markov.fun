// Smoothing in a two-state hidden Markov model: the whole path, given three symbols.
// By enumeration of the 216 joint outcomes.
let move = [| [| 0.7; 0.3 |]; [| 0.4; 0.6 |] |]
let emit = [| [| 0.5; 0.4; 0.1 |]; [| 0.1; 0.3; 0.6 |] |]
let step state symbol =
    let next = sample (Categorical(move.[state]))
    observe (sample (Categorical(emit.[next])) = symbol)
    next
let path = Array.scan step 0 [| 0; 2; 1 |]
path

// expect evidence = 34601/1000000
// expect P([|0; 0; 0; 0|]) = 980/4943
// expect P([|0; 0; 0; 1|]) = 315/4943
// expect P([|0; 0; 1; 0|]) = 1440/4943
// expect P([|0; 0; 1; 1|]) = 1620/4943
// expect P([|0; 1; 0; 0|]) = 48/4943
// expect P([|0; 1; 0; 1|]) = 108/34601
// expect P([|0; 1; 1; 0|]) = 1728/34601
// expect P([|0; 1; 1; 1|]) = 1944/34601
// expect P(path[2] = 0) = 9509/34601
// expect P(path[2] = 1) = 25092/34601
// expect no warning
