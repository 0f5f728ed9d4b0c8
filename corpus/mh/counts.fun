// A hierarchy of counts. Given the level each group is one integral, and the figures come from a grid over both.
data n : int
let level = sample (Normal(0.0, 10.0))
for group in 1 .. n do
    let effect = sample (Normal(level, 1.0))
    observe (sample (Poisson(exp effect)) = group * group % 9)
level

// run --engine mh --samples 8000 --data n=30
// expect mean(level) ~ 0.4882894654948 within 0.015
// expect variance(level) ~ 0.05367241741516 within 0.006
// expect no warning
