// A bracket that never closes is blamed where it opens.
// The last line opens two and closes one.
let p = 0.5
sample (Bernoulli(p)

// expect error syntax at line 4
