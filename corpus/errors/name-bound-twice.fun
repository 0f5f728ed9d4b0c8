// A pattern binds each name once.
let a, a = 1, 2
a

// expect error type at line 2
