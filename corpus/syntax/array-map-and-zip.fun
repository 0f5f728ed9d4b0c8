// Array.map takes a named function or a `fun`, and Array.zip pairs elements by position.
// The elements are 10 * (1 + a) and 100 * (2 + b) for two fair bits a and b.
let jitter k = k + sample (DiscreteUniform(2))
let jittered = Array.map jitter [| 1; 2 |]
Array.map (fun (k, scale) -> k * scale) (Array.zip jittered [| 10; 100 |])

// expect evidence = 1
// expect P([|10; 200|]) = 1/4
// expect P([|10; 300|]) = 1/4
// expect P([|20; 200|]) = 1/4
// expect P([|20; 300|]) = 1/4
// expect no warning
