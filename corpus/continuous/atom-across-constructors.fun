// The constructors that share a rule are one branch, so an atom under one beats a density under another.
type Kind = Other | Sharp | Blurred
let k = sample (DiscreteUniform(3))
let kind = [| Other; Sharp; Blurred |].[k]
let value = if k = 1 then 0.0 else sample (Uniform(-1.0, 1.0))
match kind with
| Other -> ()
| _ -> observe value
k

// expect evidence = 2/3
// expect P(1) = 1/2
// expect P(2) = 0
