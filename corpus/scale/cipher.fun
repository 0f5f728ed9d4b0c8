// The key of a shift cipher from n letters.
// The expected figures were computed by a program written for this model alone.
data n : int
let frequencies = [| for letter in 0 .. 25 -> float (100 + letter * letter % 11) |]
let key = sample (DiscreteUniform(26))
for i in 1 .. n do
    observe ((sample (Categorical(frequencies)) + key) % 26 = i * i % 26)
key

// run --engine exact --data n=1000
// expect log-evidence ~ -3253.81697251 within 1e-6
// expect P(0) ~ 3.61647155089e-5 within 1e-10
// expect P(5) ~ 4.18606114127e-5 within 1e-10
// expect P(10) ~ 0.0671812753033 within 1e-10
// expect P(15) ~ 0.000719848964257 within 1e-10
// expect P(20) ~ 0.000189737722665 within 1e-10
// expect P(25) ~ 1.18225458552e-7 within 1e-10
