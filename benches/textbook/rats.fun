// A line of growth for each of 30 animals.
data rows : (rat: int * day: real * weight: real)[]
let vague () = sample (GammaFromShapeAndRate(0.001, 0.001))
let (size, growth) = (sample (Normal(0.0, 1000.0)), sample (Normal(0.0, 1000.0)))
let (of_sizes, of_growths, precision) = (vague (), vague (), vague ())
let a = [| for _ in 1 .. 30 -> sample (GaussianFromMeanAndPrecision(size, of_sizes)) |]
let b = [| for _ in 1 .. 30 -> sample (GaussianFromMeanAndPrecision(growth, of_growths)) |]
for (rat, day, weight) in rows do observe weight (GaussianFromMeanAndPrecision(a[rat] + b[rat] * day, precision))
size, growth, of_sizes, of_growths, precision
