// Each reading has the likelihood 1/4 or 3/4, so two leave the odds at 1 to 9.
let a = sample (DiscreteUniform(2))
let b = sample (DiscreteUniform(2))
let read () = sample (Bernoulli(if a = 1 then 0.75 elif b = 1 then 0.25 else 0.5))
observe (read ())
observe (read ())
observe (b = 1)
a

// expect P(1) = 9/10
