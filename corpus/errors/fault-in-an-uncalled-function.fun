// A function is checked even if nothing calls it.
let unused x = 1 + true
0

// expect error type at line 2
