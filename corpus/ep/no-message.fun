// The line of the first factor that has no message is named.
let x = sample (Gaussian(1.0, 2.0))
let y = exp x
y

// run --engine ep
// expect error unsupported at line 3
