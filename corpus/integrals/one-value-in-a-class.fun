// Among the even values and among the odd ones, the test leaves only the first. It fails just for 0.
let n = sample (Geometric(0.5))
(n + 1) / 2 + (if (n + 1) % 2 = 0 then n / 2 % 2 else 0) > 0

// expect P(true) ~ 0.5 within 1e-9
