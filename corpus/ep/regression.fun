// Linear regression. The means are those of the normal equations, which EP reaches although the graph has loops.
data results : (hours: real * mark: real)[]
let level = sample (Gaussian(50.0, 100.0))
let slope = sample (Gaussian(0.0, 100.0))
for (hours, mark) in results do
    observe (sample (Gaussian(level + slope * (hours - 3.5), 4.0)) = mark)
level, slope

// run --engine ep --data results=marks.tsv
// expect mean(level) ~ 63.079470198676 within 1e-5
// expect mean(slope) ~ 4.5324971493729 within 1e-5
