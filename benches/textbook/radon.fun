// An intercept for each of 85 groups of very unequal size.
data rows : (group: int * upstairs: real * y: real)[]
let level = sample (Normal(0.0, 10.0))
let slope = sample (Normal(0.0, 10.0))
let between = abs (sample (Normal(0.0, 1.0)))
let within = abs (sample (Normal(0.0, 1.0)))
let intercept = [| for _ in 1 .. 85 -> sample (Normal(level, between)) |]
for (group, upstairs, y) in rows do observe y (Normal(intercept[group] + slope * upstairs, within))
let (first, second) = (intercept[0], intercept[1])
level, slope, between, within, first, second
