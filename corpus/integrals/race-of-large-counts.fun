// By symmetry it is half of what a tie leaves, and a tie has the probability exp (-2000) I0(2000).
let a = sample (Poisson(1000.0))
let b = sample (Poisson(1000.0))
a > b

// expect P(true) ~ 0.4955394108617802 within 1e-9
