// Eight noisy effects about one level, with a half-Cauchy spread.
data rows : (noise: real * y: real)[]
let level = sample (Normal(0.0, 5.0))
let spread = sample (Uniform(0.0, 200.0))
score (25.0 / (25.0 + spread * spread))
let effect = [| for _ in rows -> sample (Normal(level, spread)) |]
for (e, (noise, y)) in Array.zip effect rows do observe y (Normal(e, noise))
level, spread, effect
