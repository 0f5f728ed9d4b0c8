// Each weight is known to about a thousandth, so their product is not known at all.
let c = sample (Bernoulli(0.5))
for i in 1 .. 2000 do score (exp (-1e12 - float i - (if c then 0.001 else 0.0)))
c

// run --engine exact
// expect error unsupported
