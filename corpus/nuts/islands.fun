// The region has a part in every turn, and a trajectory ends at the wall of its own.
let x = sample (HalfCauchy(2.0))
observe (cos x > 0.5)
x > 3.0

// run --engine nuts
// expect error unsupported
