// The program is symmetric in x and y, and its two modes lie at differences of ±10,000.
let x = sample (Exponential(1.0))
let y = sample (Exponential(1.0))
observe 1e8 (Normal((x - y) * (x - y), 1e4))
x - y

// run --engine oracle
// expect mean(result) ~ 0 within 1
