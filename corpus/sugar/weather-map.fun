// Two days of a Markov chain from sun: it rains on the second with chance 0.8 × 0.2 + 0.2 × 0.6.
let rain = Map [ "sun", 0.2; "rain", 0.6 ]
let next today = if sample (Bernoulli(rain[today])) then "rain" else "sun"
let days = Array.zeroCreate<bool> 2
let mutable today = "sun"
for day in 0 .. 1 do
    today <- next today
    days[day] <- today = "rain"
days[1]

// expect P(true) = 7/25
