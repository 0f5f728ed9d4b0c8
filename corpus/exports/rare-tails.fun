// The same from the other side: in doubles, 1 - p would keep only four digits.
let c = sample (Bernoulli(0.25))
observe (not (sample (Bernoulli(if c then 0.999999999997 else 0.999999999999))))
c

// expect P(true) = 1/2
