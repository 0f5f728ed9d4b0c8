// The k-th of five ordered uniforms has the mean k/6. The sum bounds its last term, and so the one before.
let u = [| for _ in 1 .. 5 -> sample (Uniform(0.0, 1.0)) |]
for i in 1 .. 4 do observe (u[i - 1] < u[i])
let (a, b) = (sample (Uniform(0.0, 1.0)), sample (Uniform(0.0, 1.0)))
observe (a + b > 1.999)
u, a

// run --engine nuts
// expect mean(u[0]) ~ 0.166667 within 0.007
// expect mean(u[3]) ~ 0.666667 within 0.008
// expect mean(a) ~ 0.999667 within 0.00001
// expect no warning
