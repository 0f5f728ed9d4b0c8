// A sample may not decide a length.
let c = sample (Bernoulli(0.5))
if c then [| 1 |] else [| 1; 2 |]

// expect error type at line 3
