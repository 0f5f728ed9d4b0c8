// The answer is 3/10, which no Gaussian belief about x can give.
let x = if sample (Bernoulli(0.3)) then 0.0 else sample (Gaussian(0.0, 1.0))
x = 0.0

// run --engine ep
// expect error unsupported at line 3
