// `Array.zip` drops nothing.
Array.zip [| 1 |] [| 1; 2 |]

// expect error type at line 2
