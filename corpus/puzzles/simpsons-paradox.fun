// A drug helps mild and severe cases alike, but goes mostly to the severe: its takers recover less.
// Half are treated; they recover at 0.9 * 0.4 + 0.1 * 0.9 = 0.45, the rest at 0.1 * 0.3 + 0.9 * 0.8 = 0.75.
let severe = sample (Bernoulli(0.5))
let treated = sample (Bernoulli(if severe then 0.9 else 0.1))
let untreatedRate = if severe then 0.3 else 0.8
let benefit = if treated then 0.1 else 0.0
observe (sample (Bernoulli(untreatedRate + benefit)))
treated

// expect evidence = 3/5
// expect P(false) = 5/8
// expect P(true) = 3/8
// expect no warning
